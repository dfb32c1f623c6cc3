"""The helm page."""
