import json
import re
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest
import wavedrom

from hermitian import HermitianCode
from hermitian_hdl import BARE_CORES, Design
from hermitian_regress.dump import Dump


@pytest.mark.parametrize("core", BARE_CORES)
@pytest.mark.slow
def test_the_view_finds_every_probe_in_a_true_vcd(hermitian, core):
    chosen = f"--q 4 --m 23 --core {core} --name top"
    if core == "decoder":  # one word to correct, and one with too many errors
        Path("in.dec").write_text(" ".join(map(str, [1, 2] + [0] * 62 + [*range(1, 9)] + [0] * 56)))
        chosen += " --messages in.dec"
    assert hermitian(f"waves {chosen} -o 'my waves'").status == 0
    assert "$enddefinitions" in Path("my waves/top.vcd").read_text("ascii")
    view, dump = Path("my waves/top.gtkw").read_text(), Dump(Path("my waves/top.vcd"), "top")
    for title, probes in BARE_CORES[core].probes.items():
        assert f"-{title}\n" in view
        for label, signal in probes.items():
            scope, name = re.search(
                rf"\+{re.escape(f'{{{label}}}')} (\w+)\.([\w.]+)", view
            ).groups()
            assert signal.endswith(name)
            assert len(set(dump.other(scope).sampled(name)) - {None}) > 1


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


@pytest.mark.slow
def test_the_users_messages_and_the_papers_values(hermitian):
    """Row 0 of A·x is the sum of a column, and row 1 weights it by y/x^(q+1), which is y here."""
    code = HermitianCode(2, m=4)
    Path("in.csv").write_text("1,2,3,0\r\n3,3,1,2\r\n")
    assert hermitian("waves --q 2 --m 4 --name top --messages in.csv --format dec -o .").status == 0
    dump = Dump(Path("top.vcd"), "top")
    pins = (dump.sampled(f"m_axis_t{pin}") for pin in ("data", "valid", "ready"))
    words = [data for data, valid, ready in zip(*pins, strict=True) if valid and ready]
    assert words[:8] == [1, 2, 3, 0, 0, 3, 3, 0]
    assert code.extract(words[8:]).tolist() == [3, 3, 1, 2]
    assert set(dump.other("scoreboard").sampled("mismatch")) == {0}

    steps = zip(dump.other("paper").sampled("b"), dump.sampled("advance"), strict=True)
    pairs = [*pairwise(value for value, enabled in steps if enabled)]
    for column, x in ((1, [3, 0]), (0, [3, 3]), (1, [1, 2])):
        (x0, x1), (y0, y1) = code.field(x), code.points[2 * column : 2 * column + 2, 1]
        assert (x0 + x1, x0 * y0 + x1 * y1) in pairs

    Path("short.hex").write_text("1 2 3")
    assert hermitian("waves --q 2 --m 4 --messages short.hex -o .").refused("short", "3")
    Path("long.bin").write_bytes(bytes(3584 * 17))
    assert hermitian("waves --q 16 --k 3584 --messages long.bin -o .").refused("up to 16 messages")


def test_the_users_verilog(hermitian, sabotaged):
    done = hermitian(f"waves {sabotaged(m_axis_tlast='0')} -o .")
    assert done.status == 1
    assert "FAIL: word 0, row 1, column 3: m_axis_tlast expected 0x1" in done.out
    assert Dump(Path("dut.vcd"), "dut").other("scoreboard").sampled("mismatch").count(1) == 1


@pytest.mark.slow
def test_the_diagram_shows_no_junk(hermitian, monkeypatch):
    drawn, render = [], wavedrom.render
    monkeypatch.setattr(wavedrom, "render", lambda text: drawn.append(text) or render(text))
    assert hermitian("waves --q 2 --m 4 -o .").status == 0
    lanes = {lane["name"]: lane["wave"] for lane in json.loads(drawn[0])["signal"] if lane}
    held = {name: re.sub(r"(.)\.+", lambda m: m[1] * len(m[0]), w) for name, w in lanes.items()}
    for name in ("s_axis_tdata", "s_axis_tlast", "m_axis_tdata", "m_axis_tlast", "m_axis_tuser"):
        assert [c == "x" for c in held[name]] == [c != "1" for c in held[f"{name[:6]}_tvalid"]]


def test_verilog_that_dumps_by_itself_is_refused(hermitian, sabotaged):
    chosen = sabotaged(extra='initial begin $dumpfile("own.vcd"); $dumpvars; end')
    assert hermitian(f"waves {chosen} -o out").refused("$dumpfile")


def verdicts(dump):
    pins = (dump.sampled(f"m_axis_t{pin}") for pin in ("user", "last", "valid", "ready"))
    return [user for user, *flags in zip(*pins, strict=True) if all(flags)]


@pytest.mark.slow
@pytest.mark.parametrize(("errors", "user"), [(0, 0), (3, 3 << 1), (8, 1)])
def test_a_decoders_word_has_the_errors_that_were_asked_for(hermitian, errors, user):
    assert (
        hermitian(f"waves --q 2 --k 1 --core decoder --errors {errors} --name top -o .").status == 0
    )
    assert verdicts(Dump(Path("top.vcd"), "top"))[0] == user


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--core decoder --errors 9", "from 0 to n = 8, not 9"),
        ("--core decoder --errors -1", "not -1"),
        ("--core decoder --errors 1 --messages in.hex", "not allowed with"),
        ("--errors 1", "for --core decoder and receiver, not serial"),
    ],
)
def test_errors_that_make_no_sense_are_refused(hermitian, options, message):
    assert hermitian(f"waves --q 2 --m 4 {options} -o out").refused(message)


@pytest.mark.slow
def test_the_options_show_in_the_waveform(hermitian):
    design = Design(HermitianCode(2, k=1), "decoder", never_stall=True, with_erasures=True)
    chosen = "--q 2 --k 1 --core decoder --never-stall --with-erasures"
    assert hermitian(f"waves {chosen} --name top -o .").status == 0
    view, dump = Path("top.gtkw").read_text(), Dump(Path("top.vcd"), "top")
    labels = [label for probes in design.probes.values() for label in probes]
    assert [label for label in labels if f"{{{label}}}" not in view] == []
    assert 1 in dump.sampled(design.phases["erasing"])
    assert verdicts(dump) == [2 << 1, 0b1001, 0b1001, 0]
    assert "s_axis_tuser" in Path("top.svg").read_text()
