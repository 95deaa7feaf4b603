"""What each command does. A module loads only when its command runs, so `--help` is quick."""
