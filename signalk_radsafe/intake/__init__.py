"""What every decoder shares: raw messages, and the limits on them."""
