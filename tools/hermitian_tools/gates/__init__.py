"""Logic as a graph of gates, read from Yosys and written for ABC."""
