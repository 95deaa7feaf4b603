import pytest

from hermitian import _coder, _decoder

KERNELS = (_coder.ENCODE, _coder.SYNDROMES, _decoder.KERNEL)


@pytest.fixture
def compiling(monkeypatch):
    """Chooses whether the kernels are compiled at once, or never."""

    def choose(compiled):
        for kernel in KERNELS:
            monkeypatch.setattr(kernel, "threshold", 0 if compiled else 1 << 60)

    choose(True)
    return choose
