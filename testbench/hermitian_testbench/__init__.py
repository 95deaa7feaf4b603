"""The cocotb testbench. It knows the ports and the model, and nothing of the cores' insides."""
