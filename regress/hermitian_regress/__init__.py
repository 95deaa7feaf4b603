"""Planning, running and reporting simulations, and their waveforms."""
