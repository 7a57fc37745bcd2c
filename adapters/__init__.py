"""The protocol, the ways to reach an engine, and example engines."""
