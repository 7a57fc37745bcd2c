"""The vectors that the solver makes: a smallest book for each branch of each auction."""
