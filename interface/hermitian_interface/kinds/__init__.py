"""The kinds of core. Each has a file with a subclass of `Interface`, found by the kind's name."""
