"""Which format a symbol file has."""

from pathlib import PurePath
from typing import NamedTuple

import numpy as np


class Format(NamedTuple):
    """`separator` is for writing. Reading takes any."""

    name: str
    separator: str = " "


class Fault(ValueError):
    """Something wrong at a line of a text file, or at a byte of a binary one."""

    def __init__(self, place: int, cause: str) -> None:
        super().__init__(cause)
        self.place = place


_BY_EXTENSION = {
    ".hex": Format("hex"),
    ".mem": Format("hex"),
    ".csv": Format("dec", ","),
    ".dec": Format("dec"),
    ".bin": Format("bin"),
}


def input_format(name: str, given: str | None) -> Format:
    found = _BY_EXTENSION.get(PurePath(name).suffix.lower())
    if found and given in (None, found.name):
        return found
    if given is None:
        source = "standard input" if name == "-" else name
        raise ValueError(f"{source} needs --format hex, dec or bin, as its name does not say which")
    return Format(given)


def output_format(name: str, of_input: Format) -> Format:
    return _BY_EXTENSION.get(PurePath(name).suffix.lower(), of_input)


def binary_type(order: int) -> np.dtype[np.unsignedinteger]:
    return np.dtype("u1" if order <= 256 else "<u2")
