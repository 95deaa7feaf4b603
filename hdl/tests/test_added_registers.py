"""A register that is added to the decoder either does no harm, or is refused at once."""

import sys
from functools import cache
from pathlib import Path
from unittest.mock import patch

import pytest

from hdl.tests.test_decoder import check, random_errors, received
from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_hdl.circuit import Pipe
from hermitian_hdl.circuit.pipeline import TimingError

pytestmark = pytest.mark.slow
CODE, REGISTER = HermitianCode(4, m=23, n=24), Pipe.register
MAKERS = ["register", "operate", "select", "join", "sum", "lookup", "at", "multiplex", "gate"]
SHARES = 8


def described(methods, site=None):
    """A design with a register behind what one of the pipe's `methods` gives at one site in the
    source. The second result has every site at which they give a wire with a time."""
    design, sites = Design(CODE, "decoder", unroll=4), {}

    def with_register(method):
        def call(pipe, *arguments, **keywords):
            wire, frame = method(pipe, *arguments, **keywords), sys._getframe(1)
            while frame.f_code.co_filename.endswith("wires.py"):
                frame = frame.f_back
            path = Path(frame.f_code.co_filename)
            here = path.name, frame.f_lineno, frame.f_lasti, frame.f_code.co_name
            if {"decoder", "multiplier.py"} & {*path.parts[-3:]} and wire.time is not None:
                sites[here] = None
            return REGISTER(pipe, wire) if here == site and wire.value is None else wire

        return call

    with patch.multiple(Pipe, **{name: with_register(getattr(Pipe, name)) for name in methods}):
        description = design.describe()
    return design, description, [*sites]


@cache
def words():
    return received(CODE, random_errors(CODE, [CODE.t, 0, CODE.t + 2, 1, 4, CODE.t]))


def is_refused(methods, site):
    try:
        design, description, _ = described(methods, site)
    except TimingError:
        return True
    vars(design)["verilog"] = "\n".join(description.library(design.module).texts().values())
    try:
        check(design, words())
    except Exception as error:
        error.add_note(f"A register was added at {site[0]}:{site[1]}.")
        raise
    return False


def test_one_behind_the_dot_product_is_refused_and_one_on_a_path_with_slack_works():
    sites = described(["register"])[2]
    assert is_refused(["register"], max(each for each in sites if each[3] == "dot_product"))
    assert not is_refused(["register"], next(each for each in sites if each[3] == "_locators"))


@pytest.mark.long
@pytest.mark.parametrize("share", range(SHARES))
def test_one_behind_each_wire_that_has_a_time(share):
    """`register` refuses every other wire."""
    sites = described(MAKERS)[2][share::SHARES]
    assert 0 < sum(is_refused(MAKERS, site) for site in sites) < len(sites)
