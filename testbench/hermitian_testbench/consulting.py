"""A simulator consults the model in the process that started it.

Loading galois would take a simulator longer than most tests do, and its parent has it loaded
already. Each question and each answer is a line of JSON on a socket that only the two share.
"""

import json
import socket
import threading
from contextlib import suppress
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, Self, cast

from hermitian_interface import Interface

if TYPE_CHECKING:
    from hermitian_testbench.reference import Reference

_MODEL_LOCK = threading.Lock()  # galois keeps state in its classes


@lru_cache(4)
def _own_reference(interface: Interface) -> "Reference":
    from hermitian_testbench.reference import Reference

    return Reference(interface)


@lru_cache(1024)  # fault injection and shrinking repeat one stimulus hundreds of times
def _answer(interface: Interface, question: str) -> str:
    name, *arguments = json.loads(question)
    return json.dumps({"answer": getattr(_own_reference(interface), name)(*arguments)})


class Answering:
    """As a context, it answers the questions that come on `descriptor`."""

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
        with suppress(OSError), self._ours as line, line.makefile() as questions:
            for question in questions:
                self.is_busy = True
                try:
                    with _MODEL_LOCK:
                        reply = _answer(self._interface, question)
                except Exception as error:
                    reply = json.dumps({"trouble": repr(error)})
                self.is_busy = False
                line.sendall(f"{reply}\n".encode())


class _Consultant:
    """It has every method of `Reference`."""

    def __init__(self, descriptor: int) -> None:
        self._line = socket.socket(fileno=descriptor).makefile("rw")

    def __getattr__(self, name: str) -> Any:
        return partial(self._ask, name)

    def _ask(self, *question: object) -> Any:
        print(json.dumps(question), file=self._line, flush=True)
        reply = json.loads(self._line.readline())
        if "trouble" in reply:
            raise RuntimeError(f"the model raised {reply['trouble']}")
        return reply["answer"]


def reference_for(interface: Interface, descriptor: int | None) -> "Reference":
    """With no descriptor, the simulator loads the model itself."""
    if descriptor is None:
        return _own_reference(interface)
    return cast("Reference", _Consultant(descriptor))
