"""Standard-cell libraries in the Liberty format.

Yosys, ABC and OpenSTA each read a different dialect of it, and Yosys's mapper takes only one file.
So the user's files are read here, and the tools get one plain library of the cells they may use.
"""
