"""Testing the links to the boat, and the ways in which an alarm is heard."""
