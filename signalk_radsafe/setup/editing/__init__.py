"""Changing the YAML file for its owner: in place, and safely."""
