"""Area, clock rate and speed, against Reed-Solomon and the generator matrix."""
