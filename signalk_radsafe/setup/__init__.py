"""All that helps an owner to write the file, and to prove it."""
