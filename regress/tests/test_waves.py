import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from hermitian import HermitianCode
from hermitian_hdl import CORES
from hermitian_regress.dump import Dump


@pytest.mark.parametrize("core", CORES)
@pytest.mark.slow
def test_the_layout_finds_every_probe_in_a_true_vcd(hermitian, core):
    assert hermitian(f"waves --q 4 --m 23 --core {core} --name top -o 'my waves'").status == 0
    assert "$enddefinitions" in Path("my waves/top.vcd").read_text("ascii")
    layout, dump = Path("my waves/top.gtkw").read_text(), Dump(Path("my waves/top.vcd"), "top")
    for title, probes in CORES[core].probes.items():
        assert f"-{title}\n" in layout
        for label, signal in probes.items():
            assert f"+{{{label}}} top.{signal}" in layout
            assert len(set(dump.sampled(signal)) - {None}) > 1


def test_the_diagram_shows_the_codeword_in_the_vcd(hermitian):
    assert hermitian("waves --q 2 --m 4 --name top -o .").status == 0
    dump = Dump(Path("top.vcd"), "top")
    beats = zip(
        *(dump.sampled(f"m_axis_t{pin}") for pin in ("data", "valid", "ready")), strict=True
    )
    word = [data for data, valid, ready in beats if valid and ready][:8]
    assert any(word)
    assert not HermitianCode(2, m=4).detect(word)
    labels = re.findall(r"\b0[0-3]\b", " ".join(ElementTree.parse("top.svg").getroot().itertext()))
    assert " ".join(f"{symbol:02x}" for symbol in word) in " ".join(labels)
