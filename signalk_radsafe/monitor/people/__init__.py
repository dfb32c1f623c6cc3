"""How close each person who wears a tag is to a beam, and the alarms that follow."""
