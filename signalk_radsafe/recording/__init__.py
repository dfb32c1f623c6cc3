"""Recordings of the service's inputs, as JSON Lines. docs/interfaces.md gives the format."""
