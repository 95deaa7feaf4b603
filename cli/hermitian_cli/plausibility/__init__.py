"""Plausibility checks, which look for signs that valid codewords are not what was sent.

A stream of words has no header or checksum, so there can be no proof either way.
"""

# A check warns only if uniformly random messages would show its sign less often than this.
FALSE_ALARM = 1e-6
