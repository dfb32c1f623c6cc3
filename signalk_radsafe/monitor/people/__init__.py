"""Where each person is, and the health of their tag."""
