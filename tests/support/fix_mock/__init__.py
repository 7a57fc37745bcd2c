"""What the tests of the FIX transport share."""
