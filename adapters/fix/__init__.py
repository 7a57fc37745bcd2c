"""`fix:CONFIG_FILE`: the protocol, translated to and from FIX 4.2, 4.4 or 5.0 SP2."""
