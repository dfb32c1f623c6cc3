"""What is announced, how it is answered, and the interlock."""
