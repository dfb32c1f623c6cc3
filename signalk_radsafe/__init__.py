"""Radar exposure monitor for Signal K. The modules are internal: docs/interfaces.md lists what is public."""
