"""What one cell says: a name, a list of names, a number or a time."""
