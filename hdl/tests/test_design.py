import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import hermitian_hdl
from hermitian import HermitianCode
from hermitian_hdl import BARE_CORES, Design
from hermitian_hdl.circuit import formatting, instances

CODE, SMALL = HermitianCode(4, m=23), HermitianCode(2, m=4)


@pytest.fixture(scope="module")
def converted():
    """Each core's design, already converted, and all the text that MyHDL was given to copy."""
    designs, lines = {core: Design(CODE, core, "top") for core in BARE_CORES}, []
    with pytest.MonkeyPatch.context() as patch:
        original = instances._UserVerilogCode
        patch.setattr(instances, "_UserVerilogCode", lambda *x: lines.append(x[0]) or original(*x))
        assert all(design.verilog for design in designs.values())
    return designs, lines


@pytest.mark.slow
def test_verilog_is_the_same_in_another_process_and_order(converted):
    script = (
        "from hermitian import *; from hermitian_hdl import *\n"
        "texts = [Design(HermitianCode(4, m=23), c, 'top').verilog for c in [*BARE_CORES][::-1]]\n"
        "print(*texts[::-1], end='')"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo"}
    there = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert there == " ".join(design.verilog for design in converted[0].values())


@pytest.mark.slow
def test_the_only_verilog_that_myhdl_does_not_write_is_an_instantiation(converted):
    lines = converted[1]
    assert len(lines) > 100
    for line in lines:
        assert re.fullmatch(r"\w+ \w+ \((\s*\.\w+\(\w+(\[[\d:]+])?\),?)+\s*\);", line)
    sources = Path(hermitian_hdl.__file__).parent.rglob("*.py")
    assert [p.name for p in sources if "verilog_code" in p.read_text("utf-8")] == ["instances.py"]


@pytest.mark.slow
def test_tidying_changes_only_white_space_comments_and_constants_spelling(converted, monkeypatch):
    def tokens(text):
        def number(found):
            digits = found[2].replace("_", "")
            return str(int(digits, {"h": 16, "d": 10, "b": 2}[found[1]]))

        text = re.sub(r"\d+'([hdb])(\w+)", number, re.sub(r"(//|`).*", "", text))
        return re.findall(r"\w+|\S", re.sub(r"(\d+)-1:", lambda m: f"{int(m[1]) - 1}:", text))

    tidy = converted[0]["compact"].verilog
    monkeypatch.setattr(formatting, "tidied", lambda converted, _: converted)
    raw = Design(CODE, "compact", "top").verilog
    assert raw != tidy
    assert tokens(raw) == tokens(tidy)


@pytest.mark.parametrize("core", BARE_CORES)
@pytest.mark.parametrize("q", [4, pytest.param(8, marks=pytest.mark.long)])
@pytest.mark.slow
def test_the_verilog_is_a_hierarchy_that_a_reviewer_can_read(converted, core, q):
    design = converted[0][core] if q == CODE.q else Design(HermitianCode(q, k=448), core, "top")
    text, generator = design.verilog, design.manifest["generator"]
    modules = re.findall(r"^(//.*)?\nmodule (\w+)", text, re.MULTILINE)
    paper = "abcd" if design.interface.kind == "encoder" else "a"
    wanted = {
        "input_stage",
        "output_stage",
        "skid_buffer",
        *(f"module_{letter}" for letter in paper),
    }
    assert wanted <= {name.split("_", 2)[-1].removesuffix("_0") for _, name in modules}
    assert all(comment and (name == "top" or name[:4] == "top_") for comment, name in modules)
    assert f"hermitian {generator}" in text
    assert text.isascii()
    assert re.findall(r"lint_off (\w+)", text) == ["DECLFILENAME"]
    assert not re.search(r"'d\d|\b(\w+) && \1\b|\^ ZEROS|ZEROS\d+ \^|\n\n\n", text)


def test_the_ports_keep_their_order():
    header = re.search(r"module top \((.*?)\)", Design(SMALL, name="top").verilog, re.DOTALL)[1]
    streams = [f"{s}_axis_t{x}" for s in "sm" for x in ("data", "valid", "ready", "last")]
    assert re.findall(r"\w+", header) == [
        "clk",
        "rst",
        "event_short_frame",
        *streams,
        "m_axis_tuser",
    ]


@pytest.mark.slow
def test_no_signal_has_the_name_of_the_top_module():
    usual = Design(SMALL, name="top").verilog
    for name in ("row", "enable", "advance", "u_input_stage", "ZEROS2", "PADDING"):
        text = Design(SMALL, name=name).verilog
        uses = [len(re.findall(rf"\b{name}\b", re.sub("//.*", "", x))) for x in (usual, text)]
        assert uses[0] >= uses[1] == 1, name


@pytest.mark.parametrize("core", [core for core in BARE_CORES if core != "decoder"])
@pytest.mark.parametrize(
    "checks", [(16, 9, 1, 0), (16, 16, 16, 15), (7, 0, 0, 0), (30, 21, 9, 9, 9, 5, 2, 0)]
)
@pytest.mark.slow
def test_the_manifest_has_the_latency_of_the_design_itself(core, checks):
    design = Design(HermitianCode(len(checks), row_checks=checks), core)
    assert design.manifest["latency"] == design.describe().latency


@pytest.mark.parametrize("q", [2, 4, 8, 16, 32])
@pytest.mark.slow
def test_manifests_keep_the_rates_and_latencies_of_the_ports(q):
    code = HermitianCode(q, k=q**3 - q**3 // 8)
    n, k, columns = code.n, code.k, q * q
    promised = {
        "serial": (1, k, n, n, 3 * q + 8),
        "compact": (1, k, n, n, 3 * q + 8),
        "parallel": (q, -(-k // q), columns, columns, 2 * q + 8),
        "syndrome": (1, n, n - k, n, n + q + 7),
        "syndrome-parallel": (q, columns, code.row_checks[0], columns, columns + 11),
    }
    for core, (*shape, longest) in promised.items():
        manifest = Design(code, core).manifest
        assert [
            manifest[key] for key in ("lanes", "beats_in", "beats_out", "clocks_per_word")
        ] == shape
        assert manifest["latency"] <= longest
