"""What a core looks like from outside: its ports, its kind, its beats, and episodes to play."""
