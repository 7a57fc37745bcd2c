"""What a user touches: the command line, the pytest plugin and the reports."""
