"""Standard-cell libraries in the Liberty format.

ABC takes one file in one dialect, so it gets a plain library of the gates that it may use, which is
written here. No verdict rests on that one: a netlist is checked and timed on the user's own files.
"""
