"""What the running service stands on: the hub, its tasks, its files and systemd."""
