"""Messages to events: every decoder, and the limits on input. It has no I/O and no clock."""
