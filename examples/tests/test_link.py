"""The example link: its bench around small cores, and the whole of it."""

import os
import re
import sysconfig
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "link"
SMALL = {"N": 8, "K": 1, "SYMBOL_BITS": 2, "COUNT_BITS": 2, "FRAMES": 12}


def test_its_bench_passes_and_fails(hermitian, tool):
    code = "export --q 2 --k 1 -o ."
    assert hermitian(f"{code} --core compact --name encoder").status == 0
    assert hermitian(f"{code} --core decoder --never-stall --name decoder").status == 0

    decoder = Path("decoder.v")
    text = decoder.read_text()

    def run(wrong_ppm, port="s_axis_tready", fault=""):
        broken, count = re.subn(rf"(assign {port} = )(.*);", rf"\g<1>{fault}(\2);", text)
        assert count
        decoder.write_text(broken)
        sizes = " ".join(
            f"-Plink.{name}={x}" for name, x in (SMALL | {"WRONG_PPM": wrong_ppm}).items()
        )
        built = tool(f"iverilog -g2012 {sizes} -o sim '{FOLDER}/link.v' encoder.v decoder.v")
        assert built.status == 0, built
        done = tool("vvp -n sim")
        assert (done.status == 0) == ("PASS" in done.out)
        return done.out

    passed = run(30_000)
    assert "PASS: all 12 messages arrived" in passed
    assert "carried 96 symbols" in passed
    assert "spoiled 0." not in passed
    assert "was late" in run(0, "m_axis_tuser", "9 | ")
    assert "was flagged" in run(1_000_000)
    assert "was not ready" in run(0, "s_axis_tready", "0 & ")
    assert "is wrong" in run(0, "m_axis_tlast", "!")
    assert "errors, not" in run(0, "m_axis_tuser", "2 | ")


@pytest.mark.long
def test_every_message_arrives(tool, monkeypatch):
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"])
    done = tool(f"sh '{FOLDER}/run.sh' out")
    assert done.status == 0, done
    assert "carried 4096000 symbols" in done.out
    assert "PASS: all 1000 messages arrived" in done.out
