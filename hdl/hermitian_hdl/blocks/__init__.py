"""The parts that cores are made of."""
