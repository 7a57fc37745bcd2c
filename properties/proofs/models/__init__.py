"""The rules as Z3 formulas, written from the text, and wrong versions of them."""
