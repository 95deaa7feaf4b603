"""Symbol files, read and written as streams."""
