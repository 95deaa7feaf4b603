"""Runs the outside tools on the cores: simulators, Yosys, place and route. Writes the reports."""
