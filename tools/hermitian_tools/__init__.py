"""Finding and running outside programs, and the folders and files that they work on."""
