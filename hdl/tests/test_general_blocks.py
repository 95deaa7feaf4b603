"""The general multiplier against galois, and the RAM of any depth against a list."""

import random
from dataclasses import replace

import pytest

from hdl.tests.rig import Rig
from hermitian_hdl.basis import NormalBasis
from hermitian_hdl.blocks.banked_ram import banked_ram
from hermitian_hdl.blocks.multiplier import in_other_basis, product


@pytest.mark.parametrize("q", [2, 4, 8, 16, 32])
def test_a_product_in_the_normal_basis(q):
    rig = Rig(q)
    x, y = rig.symbols(), rig.symbols()
    with replace(rig.pipe, basis=NormalBasis(rig.curve)) as pipe:
        result = in_other_basis(
            pipe, product(pipe, in_other_basis(pipe, x), in_other_basis(pipe, y))
        )
    for clock, (a, b) in enumerate(rig.curve.field.Random((60, 2), seed=q)):
        rig.drive(clock, (x, rig.packed(a)), (y, rig.packed(b)))
        rig.expect(clock, a * b)
    rig.check(result)


@pytest.mark.parametrize(("words", "least_bits"), [(23, 0), (23, 256), (100, 64)])
def test_a_banked_ram_gives_each_word_back_through_stalls(words, least_bits):
    rig, rng, width = Rig(4), random.Random(words), (words - 1).bit_length()
    x, write_at, write, read_at = (rig.input(each) for each in (8, width, 1, width))
    pipe, values = replace(rig.pipe, least_ram_bits=least_bits), rng.sample(range(256), words)
    word = banked_ram(pipe, x, write_at, read_at, write, words)
    for at, value in enumerate(values):
        rig.drive(at, (x, value), (write_at, at), (write, 1))
    for clock, at in enumerate(rng.sample(range(words), words), words + 1):
        rig.drive(clock, (write, 0), (read_at, at))
        rig.expect_bits(clock, values[at])
    rig.check(word)
