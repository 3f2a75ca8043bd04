"""Bytes to grids to one row a capture, with findings that name file and row."""
