"""A random walk over the types and counts of the machines, in compiled loops."""
