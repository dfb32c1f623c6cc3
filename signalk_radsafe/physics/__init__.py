"""Limits, safe distances and beam geometry, as pure functions. docs/zones.md gives the sources."""
