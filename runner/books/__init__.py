"""Reading an order book from a file as people save one."""
