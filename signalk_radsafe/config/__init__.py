"""The owner's YAML file, read into checked models."""
