"""A compiled function that uses numba's cache when it can, and never depends on it.

numba trusts its cache: a file that is cut short raises an error in every later run, and one that is
damaged inside would be run as machine code. So a checksum is kept beside each function's files.
Files that do not match it are deleted, and the next compilation replaces them.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba


class CachedFunction:
    """The function's `__qualname__` names its files. It must raise no `OSError` of its own."""

    def __init__(self, function: Callable[..., None], **options: Any) -> None:
        self._name, self._misses = function.__qualname__, 0
        self._checksum: Path | None = None
        try:
            self.dispatcher = numba.njit(cache=True, **options)(function)
            checksum = Path(self.dispatcher.stats.cache_path, f"{self._name}.sha256")
            self._delete_if_damaged(checksum)
            self._checksum = checksum
        except (RuntimeError, OSError):  # no folder can be written, or damaged files cannot go
            self.dispatcher = numba.njit(**options)(function)

    def __call__(self, *arguments: Any) -> None:
        try:
            self.dispatcher(*arguments)
        except OSError:  # it was compiled, but could not be saved, so it has not run yet
            self.dispatcher(*arguments)
        misses = self.dispatcher.stats.cache_misses.total()
        if self._checksum and misses > self._misses:  # numba has written new files
            self._misses = misses
            with suppress(OSError):
                self._checksum.write_bytes(self._digest(self._checksum.parent))

    def _files(self, folder: Path) -> list[Path]:
        return sorted(folder.glob(f"*.{self._name}-*.nb[ic]"))

    def _digest(self, folder: Path) -> bytes:
        return hashlib.sha256(b"".join(map(Path.read_bytes, self._files(folder)))).digest()

    def _delete_if_damaged(self, checksum: Path) -> None:
        with suppress(OSError):
            if checksum.read_bytes() == self._digest(checksum.parent):
                return
        for path in (*self._files(checksum.parent), checksum):
            path.unlink(missing_ok=True)
