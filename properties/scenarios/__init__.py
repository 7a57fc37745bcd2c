"""Scenarios for fuzzing: Hypothesis draws a shape, and the oracle steers its expansion."""
