"""Measurements of speed, memory and what the suite catches."""
