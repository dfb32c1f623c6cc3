"""Getting a boat started: writing its first configuration, and testing its links."""
