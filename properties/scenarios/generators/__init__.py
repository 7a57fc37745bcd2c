"""The generators, which build a scenario one action at a time from the oracle's state."""
