"""The Signal K server: its stream, its access requests and its Radar API."""
