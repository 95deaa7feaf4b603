"""The kinds of core. Each file here holds one subclass of `Layout`, and is found by its name."""
