"""The export folders of the transmitter and the receiver."""

import json
import re
from pathlib import Path

import pyslang
import pytest

CODE = "--q 16 --n 32 --distance 3"
RECEIVER = "receiver --unroll 1 --with-erasures --reset async-low --external-rams"
# A port's fault, what the exported bench says of it, and the rule that the assertions name
FAULTS = {
    "transmitter": [
        ("m_axis_tdata", "8'd4 ^ ", "FAIL: beat", None),
        ("m_axis_tlast", "0 && ", "FAIL: beat", 10),
        ("m_axis_tvalid", "m_axis_tdata != 8'h76 && ", "withdrawn|m_axis_tvalid fell", 10),
    ],
    RECEIVER: [("m_axis_tuser", "0 && ", "FAIL: beat", None)],
}
BOUND = "dut_assertions rules(.*);"


@pytest.mark.parametrize("core", ["transmitter", pytest.param(RECEIVER, marks=pytest.mark.long)])
def test_its_files_pass_their_checks_and_notice_a_broken_core(hermitian, tool, core):
    done = hermitian(f"export {CODE} --core {core} --name dut -o . --check")
    assert done.err.count("PASS") >= 4 > done.err.count("FAIL"), done
    files = ["dut_tb.v", *Path("dut.f").read_text().split(), "dut_assertions.sv"]
    compilation = pyslang.ast.Compilation()
    compilation.addSyntaxTree(pyslang.syntax.SyntaxTree.fromFiles(files[1:]))
    assert not [each for each in compilation.getAllDiagnostics() if each.isError()]

    right = Path("dut.v").read_text().replace("endmodule", f"{BOUND}\nendmodule", 1)

    def run(text):
        Path("dut.v").write_text(text)
        built = tool(f"iverilog -g2012 -DHERMITIAN_NO_BIND -o sim {' '.join(files)}")
        assert built.status == 0, built
        return tool("vvp -n sim").out

    assert run(right).strip().startswith("PASS")
    for port, fault, said, rule in FAULTS[core]:
        out = run(re.sub(rf"(assign {port} = )([^;]*)", rf"\g<1>{fault}(\2)", right))
        assert re.search(said, out), out
        assert not rule or f"rule {rule}:" in out
    if core == RECEIVER:
        wrong = right.replace("packets_lost <= packets_lost_next", "packets_lost <= 0")
        assert "a counter is wrong" in run(wrong)
        assert "rule 11" in run(right.replace("s_axis_tready <= K1_W1", "s_axis_tready <= !locked"))


@pytest.mark.slow
def test_the_ports_and_the_datasheets(hermitian):
    streams = [f"{side}_axis_t{x}" for side in "sm" for x in ("data", "valid", "ready", "last")]
    counters = ["frames_good", "frames_bad", "packets_lost", "symbols_corrected"]
    wanted = {
        "transmitter": [*streams, "event_long_packet"],
        "receiver --unroll 1": [*streams[:3], *streams[4:], "m_axis_tuser", "locked", *counters],
    }
    for core, ports in wanted.items():
        assert hermitian(f"export {CODE} --core {core} --name dut -o {core[0]}").status == 0
        manifest = json.loads(Path(core[0], "dut.json").read_text())
        assert ([*manifest["ports"]], manifest["clocks_per_word"]) == (["clk", "rst", *ports], 40)
        assert "| Bytes in a packet | 1 to 21 |" in Path(core[0], "dut.md").read_text()
    assert hermitian("export --q 2 --m 4 --core decoder -o bare").status == 0
    assert re.search("(?s)inverted.*dead line.*--core receiver", Path("bare/README.md").read_text())


@pytest.mark.long
@pytest.mark.parametrize("core", ["transmitter", "receiver --unroll 1"])
def test_synth_proves_its_netlist(hermitian, core):
    done = hermitian(f"synth {CODE} --core {core} --target xc7")
    assert (done.status, "proved equal to the Verilog" in done.out) == (0, True), done
