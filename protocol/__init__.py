"""The protocol's features, and its messages as they are read from outside and put into words."""
