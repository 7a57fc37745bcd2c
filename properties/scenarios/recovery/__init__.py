"""Restarts and kills, aimed at the state that a snapshot can forget."""
