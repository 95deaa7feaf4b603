"""Writing symbols, so that a failed command leaves no partial output."""

import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from hermitian_cli.files import coe, mif
from hermitian_cli.files.formats import Format, Words, binary_type

HELD_BYTES = 1 << 22
Write = Callable[[bytes], object]


@cache
def _spellings(form: Format, order: int) -> NDArray[np.bytes_]:
    """Each symbol's text and separator. Shorter ones have NULs in front."""
    if form.name == "hex":
        texts = [f"{symbol:0{len(f'{order - 1:x}')}x}" for symbol in range(order)]
    else:
        texts = [str(symbol).rjust(len(str(order - 1)), "\0") for symbol in range(order)]
    return np.array([(text + form.separator).encode() for text in texts])


def to_bytes(words: Words, form: Format, order: int) -> bytes:
    """As text, each row is a line."""
    if form.name == "bin":
        return words.astype(binary_type(order)).tobytes()
    characters = np.ascontiguousarray(_spellings(form, order)[words]).view(np.uint8)
    characters[:, -1] = ord("\n")
    return characters.tobytes().replace(b"\0", b"")


def file_content(batches: Iterable[Words], form: Format, order: int) -> Iterator[bytes]:
    """A whole file of these words, a part at a time."""
    if form.name == "mif":
        return mif.write(batches, order)
    if form.name == "coe":
        return coe.write(to_bytes(words.reshape(-1, 1), Format("hex"), order) for words in batches)
    return (to_bytes(words, form, order) for words in batches)


@contextmanager
def _held_back(stream: BinaryIO, endless: bool) -> Iterator[Write]:
    """A stream cannot be taken back, so its output waits until the input has proved good.

    If the input may never end, only the first `HELD_BYTES` wait.
    """
    with tempfile.SpooledTemporaryFile(HELD_BYTES) as spool:

        def release() -> None:
            spool.seek(0)
            shutil.copyfileobj(spool, stream)
            stream.flush()
            spool.seek(0)
            spool.truncate()

        def write(data: bytes) -> None:
            if endless and spool.tell() + len(data) > HELD_BYTES:
                release()
                stream.write(data)
            else:
                spool.write(data)

        yield write
        release()


@contextmanager
def _replacing(path: Path) -> Iterator[Write]:
    target = path.resolve()
    partial = target.with_name(f".hermitian-{secrets.token_hex(8)}")
    try:
        if target.exists():
            os.close(os.open(path, os.O_WRONLY))  # a read-only file is refused, not replaced
        with partial.open("xb") as file:
            if target.exists():
                shutil.copymode(target, partial)
            yield file.write
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def output(name: str, *, endless: bool) -> Iterator[Write]:
    """A function that writes to the file `name`, or to standard output for `-`."""
    if name in ("-", "/dev/stdout"):
        with _held_back(sys.stdout.buffer, endless) as write:
            yield write
    elif os.path.exists(name) and not os.path.isfile(name):  # a pipe or a device
        with open(name, "wb") as stream, _held_back(stream, endless) as write:
            yield write
    elif not os.path.basename(name):
        raise ValueError(f"the output must be a file's name, not {name!r}")
    else:
        with _replacing(Path(name)) as write:
            yield write
