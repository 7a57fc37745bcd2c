"""The rules, and nothing else: a specification that happens to run. Standard library only."""
