"""The first room: a file as cells, with their formats. Nothing changes them later."""
