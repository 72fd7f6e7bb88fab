"""`auto` for the kinds that balance a line and size its buffers. Each gives its space and moves."""
