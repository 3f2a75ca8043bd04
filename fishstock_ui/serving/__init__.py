"""The server around the dashboard: how it starts, and whom it lets in."""
