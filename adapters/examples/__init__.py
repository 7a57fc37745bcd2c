"""Engines that share no code with the oracle, to copy from and to try the suite on."""
