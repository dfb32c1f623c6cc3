"""The questions that a first file is written from."""
