"""Where a scenario's random choices come from."""
