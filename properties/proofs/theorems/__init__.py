"""What is proved of the models, and the prover."""
