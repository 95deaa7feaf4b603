"""From a failing test to its cause: where it began, a smaller case, and a waveform to open."""
