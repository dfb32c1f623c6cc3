"""Finding an input, and proving that it means what the file says."""
