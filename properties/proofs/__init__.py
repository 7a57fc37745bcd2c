"""A second statement of each auction rule, in Z3, and what is proved from it.

Nothing here imports the oracle: `crosscheck` is handed it as a function.
"""
