"""Mesh formats. Each is read into, and written from, one `Contents`."""
