"""Recordings of the service's inputs, as JSON Lines. docs/recordings.md gives the format."""
