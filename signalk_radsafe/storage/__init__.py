"""The stored files, their versions and their migrations."""
