"""Phil Karn's libfec, as a baseline: RS (255, 223), in loops that add no cost of Python's."""

import ctypes
import ctypes.util
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from hermitian_tools.tools import ToolError

N, K, T = 255, 223, 16
Bytes = NDArray[np.uint8]


@numba.njit
def _encode_all(encode: Any, words: Bytes) -> None:
    for word in words:
        encode(word.ctypes.data, word[K:].ctypes.data, 0)


@numba.njit
def _decode_all(decode: Any, words: Bytes) -> None:
    for word in words:
        decode(word.ctypes.data, 0, 0, 0)


class Libfec:
    def __init__(self) -> None:
        path = ctypes.util.find_library("fec")
        if path is None:
            raise ToolError(
                "libfec is not installed; install it with `sudo apt-get install libfec-dev`"
            )
        library, address, number = ctypes.CDLL(path), ctypes.c_size_t, ctypes.c_int
        self._encode, self._decode = library.encode_rs_8, library.decode_rs_8
        self._encode.argtypes, self._encode.restype = (address, address, number), None
        self._decode.argtypes = (address, address, number, number)

    def encode(self, messages: Bytes) -> Bytes:
        words = np.empty((len(messages), N), np.uint8)
        words[:, :K] = messages
        _encode_all(self._encode, words)
        return words

    def decode(self, received: Bytes) -> Bytes:
        words = received.copy()
        _decode_all(self._decode, words)
        return words[:, :K]
