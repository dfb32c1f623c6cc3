"""What radars send on the boat's Ethernet, decoded to their state and identity.

No maker publishes these formats. `docs/evidence.md` says which of them have been checked against captures.
"""
