"""The alarm logic: events and a time go in, notifications come out. It has no I/O and no clock."""
