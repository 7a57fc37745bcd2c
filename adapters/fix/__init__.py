"""`fix:CONFIG_FILE`: the `price-time` protocol, translated to and from FIX 4.2 or 4.4."""
