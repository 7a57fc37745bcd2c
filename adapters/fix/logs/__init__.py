"""Reading what a FIX engine logged: from lines, to each symbol's requests and their outcomes."""
