"""A simulated boat, for showing the real service at work with no server or hardware."""
