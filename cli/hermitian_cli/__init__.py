"""The `hermitian` command: argument parsing, symbol files and printing."""
