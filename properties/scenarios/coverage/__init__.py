"""The situations that scenarios have reached, and those still to aim at."""
