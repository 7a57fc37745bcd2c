"""The solver's answers, set beside the documents' and the oracle's."""
