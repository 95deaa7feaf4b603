"""The model server: a simulator calls the model in the process that started it.

Loading galois would take a simulator longer than most tests do, and its parent has it loaded
already. Each request and each reply is a line of JSON on a socket that only the two share.
"""

import json
import socket
import threading
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, Self, TextIO, cast

from hermitian_interface import Interface

if TYPE_CHECKING:
    from hermitian_testbench.reference import Reference

_MODEL_LOCK = threading.Lock()  # galois keeps state in its classes


def local_model(interface: Interface) -> "Reference":
    """Load the model in this process."""
    from hermitian_testbench.reference import of_shape

    return of_shape(interface)


def remote_model(descriptor: int) -> "Reference":
    """Connect to a `ModelServer`."""
    return cast("Reference", _Client(socket.socket(fileno=descriptor).makefile("rw")))


@lru_cache(1024)  # fault injection and shrinking repeat one stimulus hundreds of times
def _reply(interface: Interface, request: str) -> str:
    control, method, *arguments = json.loads(request)
    model = local_model(interface).for_control(control)
    return json.dumps({"result": getattr(model, method)(*arguments)})


class ModelServer:
    """As a context manager, it serves the simulator that inherits `descriptor`."""

    def __init__(self, interface: Interface) -> None:
        self._interface, (self._ours, self._theirs) = interface, socket.socketpair()
        self.descriptor, self.is_busy = self._theirs.fileno(), False

    def __enter__(self) -> Self:
        threading.Thread(target=self._serve, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._theirs.close()

    def _serve(self) -> None:
        """It ends with the simulator, which may die at any time."""
        with suppress(OSError), self._ours as connection, connection.makefile() as requests:
            for request in requests:
                self.is_busy = True
                try:
                    with _MODEL_LOCK:
                        reply = _reply(self._interface, request)
                except Exception as error:
                    reply = json.dumps({"error": repr(error)})
                self.is_busy = False
                connection.sendall(f"{reply}\n".encode())


@dataclass(frozen=True)
class _Client:
    """It has every method of `Reference`."""

    connection: TextIO
    control: int | None = None

    def for_control(self, control: int | None) -> Self:
        return replace(self, control=control)

    def __getattr__(self, method: str) -> Any:
        return partial(self._call, method)

    def _call(self, *request: object) -> Any:
        print(json.dumps([self.control, *request]), file=self.connection, flush=True)
        reply = json.loads(self.connection.readline())
        if "error" in reply:
            raise RuntimeError(f"the model raised {reply['error']}")
        return reply["result"]
