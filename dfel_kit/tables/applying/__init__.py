"""The third room: grids and a mapping give typed tables, or faults. It infers nothing."""
