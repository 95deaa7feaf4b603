"""The compiled encoder and syndromes, and how kernels are compiled and kept."""

import errno

import numba
import numpy as np
import pytest
from numba.core import caching

from hermitian import HermitianCode
from hermitian._kernels import field
from hermitian._kernels.running import Kernel
from hermitian._tables import tables_of


@pytest.mark.parametrize(
    "arguments",
    [
        {"q": 2, "k": 1},
        {"q": 2, "k": 7},
        {"q": 4, "row_checks": (16, 9, 9, 0), "poly": 31},
        {"q": 8, "k": 448},
        {"q": 8, "k": 3},
        {"q": 16, "k": 3584},
        {"q": 16, "distance": 16, "n": 1008},
    ],
    ids=str,
)
@pytest.mark.parametrize("count", [0, 1, 17, 145])
def test_compiled_words_and_syndromes_are_those_of_the_look_up(arguments, count, compiling):
    code, rng = HermitianCode(**arguments), np.random.default_rng(count)
    noise = rng.integers(code.field.order, size=(count, code.n), dtype=np.uint8)
    words, syndromes = code.encode(noise[:, : code.k]), code.syndromes(noise)
    compiling(False)
    assert np.array_equal(words, code.encode(noise[:, : code.k]))
    assert np.array_equal(syndromes, code.syndromes(noise))


def doubled(kernel):
    """Runs a small kernel that adds 2·1 to zeros, and returns what compiled it."""
    total, tables = np.zeros(32, np.uint8), tables_of(HermitianCode(2, m=4).field)
    kernel(field.field_of(tables), total, np.ones(32, np.uint8), 2)
    assert total.tolist() == [2] * 32
    (dispatcher,) = kernel._compiled.values()
    return dispatcher


def test_a_kernel_is_compiled_once(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    first, second = (doubled(Kernel(field._add_multiple_loop, 0)).stats for _ in range(2))
    assert (len(first.cache_hits), len(second.cache_hits)) == (0, 1)


def test_a_kernel_runs_where_no_cache_can_be_written(monkeypatch):
    monkeypatch.setattr(caching.CacheImpl, "_locator_classes", [])
    assert doubled(Kernel(field._add_multiple_loop, 0)).stats.cache_path is None


def test_a_kernel_runs_when_the_disk_is_full(tmp_path, monkeypatch):
    def save(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(caching.IndexDataCacheFile, "save", save)
    assert doubled(Kernel(field._add_multiple_loop, 0)).stats.cache_path is None


def test_a_damaged_cache_is_passed_over(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    doubled(Kernel(field._add_multiple_loop, 0))
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(b"")
    assert doubled(Kernel(field._add_multiple_loop, 0)).stats.cache_path is None


def test_a_few_words_do_not_wait_for_the_compiler():
    kernel = Kernel(field._add_multiple_loop, patience=10)
    assert [kernel.pays(4) for _ in range(4)] == [False, False, True, True]
