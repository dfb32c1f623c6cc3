"""Alerts sent straight to an NMEA 2000 bus."""
