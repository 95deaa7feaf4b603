"""Into a chip flow: the export folder, and synthesis."""
