"""The example link: its bench around small cores, and the whole of it."""

import os
import re
import sysconfig
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "link"
pytestmark = pytest.mark.long


def test_its_bench_passes_and_fails(hermitian, tool):
    code = "export --q 16 --n 32 --distance 3 -o ."
    assert hermitian(f"{code} --core transmitter --name transmitter").status == 0
    assert hermitian(f"{code} --core receiver --unroll 1 --name receiver").status == 0
    texts = {name: Path(f"{name}.v").read_text() for name in ("transmitter", "receiver")}

    def run(old="^", new="", core="receiver", frames=12):
        assert re.search(old, texts[core])
        for name, text in texts.items():
            Path(f"{name}.v").write_text(re.sub(old, new, text) if name == core else text)
        files = f"'{FOLDER}/link.v' transmitter.v receiver.v"
        built = tool(f"iverilog -g2012 -Plink.N=32 -Plink.K=29 -o sim {files}")
        assert built.status == 0, built
        done = tool(f"vvp -n sim +frames={frames} +every=12 +ppm=0")
        assert (done.status == 0) == ("PASS" in done.out)
        return done.out

    def rewired(port, fault, core="receiver"):
        return run(rf"(assign {port} = )([^;]*)", rf"\g<1>{fault}(\2)", core)

    assert re.search(r"PASS: 52 packets were delivered.* 8 were counted as lost", run(frames=60))
    assert "left a gap" in rewired("m_axis_tvalid", "m_axis_tdata != 8'h76 && ", "transmitter")
    assert "was not ready" in run("s_axis_tready <= K1_W1", "s_axis_tready <= !locked")
    assert "is wrong" in rewired("m_axis_tdata", "8'd1 ^ ")
    assert "tuser is wrong" in rewired("m_axis_tuser", "0 && ")
    assert "counted" in run("packets_lost <= packets_lost_next", "packets_lost <= 0")
    assert "cost" in rewired("is_hunting", "0 && ")


def test_no_packet_is_wrong_and_each_fault_is_survived(tool, monkeypatch):
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"])
    done = tool(f"sh '{FOLDER}/run.sh' out")
    assert done.status == 0, done
    delivered, lost = map(int, re.search(r"PASS: (\d+) .* (\d+) were counted", done.out).groups())
    assert (delivered + lost, 20 < lost <= 60) == (1000, True)
