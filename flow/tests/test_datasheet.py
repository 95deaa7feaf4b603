"""The datasheet claims what was run on its folder, and no more."""

import json
import re
import shutil
from pathlib import Path

import pytest

from hermitian_flow.synth import asic
from hermitian_flow.verdicts import verdicts
from hermitian_tools import tools

pytestmark = pytest.mark.slow

DESIGN = "--q 2 --m 4 --core parallel --name enc"


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).glob("[!.]*")}


def datasheet():
    return Path("ip/README.md").read_text()


@pytest.mark.parametrize(
    "options",
    [
        "--q 2 --k 3",
        "--q 4 --distance 5 --n 32 --poly 25 --reset async-low --name Odd --clock-mhz 133.3333333",
        "--q 2 --k 1 --n 4 --core decoder --unroll 2",
    ],
)
def test_its_command_makes_the_same_folder(hermitian, monkeypatch, options):
    assert hermitian(f"export {options} -o ip").status == 0
    (command,) = re.findall(r"(?m)^hermitian (export .*)", datasheet())
    Path("again").mkdir()
    monkeypatch.chdir("again")
    assert hermitian(command).status == 0
    assert contents(".") == contents("../ip")


def test_throughput_and_reset(hermitian):
    """46 symbols of 4 bits in 16 clocks."""
    hermitian("export --q 4 --k 46 --core parallel --clock-mhz 200 -o ip")
    assert "11.5 bits a clock, or 2,300.0 Mbit/s at 200 MHz" in datasheet()
    assert "takes effect at the clock edge. `m_axis_tvalid` may still be high" in datasheet()


def test_verdicts_are_of_the_tools_that_ran(hermitian, monkeypatch):
    hermitian(f"export {DESIGN} -o ip")
    assert "No tool was run" in datasheet()
    assert "| PASS |" not in datasheet()
    assert hermitian(f"export {DESIGN} --check -o ip").status == 0
    assert len(re.findall(r"\| \w+ \d+\.\d+ \|.*\| PASS \|", datasheet())) == 5
    monkeypatch.setattr(tools, "is_installed", lambda name: name != "ghdl")
    done = hermitian(f"export {DESIGN} --check -o ip")
    assert (done.status, done.err.splitlines()[-1].startswith("PARTIAL: left out: ghdl")) == (
        3,
        True,
    )
    assert re.search(r"\| ghdl \|.*\| Not run, as it is not installed \|", datasheet())


def test_each_verdict_can_be_a_failure(hermitian):
    hermitian(f"export {DESIGN} -o ip")
    files = {name: text.decode() for name, text in contents("ip").items()}
    latch = "reg held; always @* if (rst) held = s_axis_tlast;\nendmodule"
    files["enc.v"] = files["enc.v"].replace("endmodule", latch, 1)
    files["enc_out.hex"] = files["enc_out.hex"].replace("\n0_", "\n1_")
    files["enc_pkg.vhd"] = files["enc_pkg.vhd"].replace("downto", "to down")
    files["enc_model.c"] += "static int unused;\n"
    assert [verdict.passed for verdict in verdicts("enc", files)] == [False] * 5


def test_synthesis_adds_its_figures_to_the_datasheet_of_the_same_verilog(hermitian):
    library = "<b>*a`b`*\n```.lib"
    shutil.copy(asic.OSU018, library)
    hermitian(f"export {DESIGN} -o ip")
    before = datasheet()
    report = json.loads(
        hermitian(f"synth {DESIGN} --target asic -o ip --json --liberty", library).out
    )
    assert "ip/README.md" in report["files"]
    added = datasheet()
    assert f"| Clock rate | {report['clock_mhz']:.1f} MHz" in added
    assert f"| Area | {report['area']['cell_area']:,.0f} cell area" in added
    assert r"| Target | \<b\>\*a\`b\`\*?\`\`\`.lib |" in added
    assert len(re.findall("(?m)^```", added)) == len(re.findall("(?m)^```", before)) + 2

    hermitian(f"export {DESIGN} -o ip")
    assert datasheet() == added
    Path("ip/enc_xc7_report.json").write_text("[1")
    hermitian(f"export {DESIGN} --core serial -o ip")
    assert "has not been synthesized" in datasheet()
    done = hermitian(f"synth {DESIGN} --target asic -o ip")
    assert (done.status, "not the Verilog that was synthesized" in done.err) == (0, True)
    assert "has not been synthesized" in datasheet()


def test_two_exports_in_one_folder_each_keep_their_own(hermitian):
    hermitian(f"export {DESIGN} -o ip")
    first = datasheet()
    hermitian("export --q 2 --m 4 --core syndrome --name syn -o ip")
    assert (Path("ip/enc.md").read_text(), Path("ip/syn.md").read_text()) == (first, datasheet())
    assert hermitian(f"synth {DESIGN} --target asic -o ip").err == ""
    assert "| Clock rate |" in Path("ip/enc.md").read_text()
    assert datasheet().startswith("# syn\n")
    assert "| Clock rate |" not in datasheet()


def test_a_file_of_the_users_under_a_new_name_is_kept(hermitian):
    Path("ip").mkdir()
    for name in (own := ("enc.md", "component.xml", "enc_model.c")):
        Path("ip", name).write_text("mine")
    done = hermitian(f"export {DESIGN} -o ip")
    assert (done.status, {Path("ip", name).read_text() for name in own}) == (0, {"mine"})
    assert all(f"{name} is your own file" in done.err for name in ("enc.md", "enc_model.c"))
    assert Path("ip/enc_vivado/component.xml").exists()


def test_an_edited_datasheet_is_left_alone(hermitian):
    hermitian(f"export {DESIGN} -o ip")
    Path("ip/README.md").write_text(edited := datasheet() + "My notes\n")
    done = hermitian(f"synth {DESIGN} --target asic -o ip")
    assert (done.status, done.err.endswith("README.md has been edited\n")) == (0, True)
    assert datasheet() == edited
    assert Path("ip/enc_netlist.v").exists()
