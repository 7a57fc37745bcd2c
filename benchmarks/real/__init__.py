"""The oracle against real orders and prices."""
