"""Set-up in a browser: what the plugin's pages ask of Python. Only the plugin can reach it, for an admin."""
