"""The second room: from grids to a mapping. All inference lives here."""
