"""Whether each radar transmits, and how far its inputs are trusted."""
