"""What a program means: the simulator that defines it, and the states that it runs on."""
