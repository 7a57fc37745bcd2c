"""Tokyo equities."""
