"""A guided test, which proves that each input means what the file says."""
