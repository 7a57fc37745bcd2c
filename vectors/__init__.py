"""The vector format, the shipped vectors, and the ledger of rules that they cite."""
