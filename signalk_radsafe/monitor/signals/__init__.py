"""What each source last said, and what is believed. Radars and zones share this."""
