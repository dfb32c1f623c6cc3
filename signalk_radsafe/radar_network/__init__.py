"""Listens to radars on the boat's Ethernet. Nothing here sends, so it cannot wake or disturb one."""
