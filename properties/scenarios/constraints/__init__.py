"""What an engine may be sent, and the triggers that a baseline steers round."""
