import json

import pytest

from hermitian import HermitianCode
from hermitian_formal.faults import campaign, equivalence
from hermitian_formal.proof import netlist
from hermitian_hdl import Design
from hermitian_interface import Interface
from hermitian_tools import tools

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("core", ["serial", "syndrome"])
def test_a_sample_of_faults_is_caught(hermitian, core):
    done = hermitian(f"mutate --q 4 --m 23 --core {core} --faults 4 --jobs 1 --json")
    report = json.loads(done.out)
    assert (done.status, report["survived"], report["undecided"]) == (0, 0, 0)
    assert report["caught"] + report["equivalent"] == 4
    assert report["caught"] >= 2


def test_faults_in_the_decoder_are_caught_or_explained(hermitian, monkeypatch):
    """So short a search needs no early exit, but the verdict needs its count of the roots."""

    def chosen(self, _):
        script = ["read_rtlil good.il"]
        for number, (wire, mode) in enumerate(faults):
            script.append(f"mutate -list 1 -mode {mode} -port Y -o list{number} w:{wire} %ci1")
        tools.yosys(script, self._folder)
        return [(self._folder / f"list{at}").read_text().strip() for at in range(len(faults))]

    faults = [("*.heard", "const0"), ("*.enough", "const1")]
    monkeypatch.setattr(campaign._Campaign, "commands", chosen)
    done = hermitian("mutate --q 2 --m 4 --core decoder --faults 2 --test long_run --json")
    report = json.loads(done.out)
    found = [(fault["verdict"], fault["caught_by"], fault["effect"]) for fault in report["faults"]]
    assert found == [("explained", None, campaign.UNSEEN), ("caught", "long_run", None)]
    assert (done.status, "faults in the cells of a memory" in report["not_checked"]) == (0, True)


def test_caught_faults_are_blamed_on_their_modules(hermitian):
    report = json.loads(
        hermitian(
            "mutate --q 2 --m 4 --core parallel --faults 4 --test framing --locate --json"
        ).out
    )
    assert report["located"] == report["inside_a_module"] >= 2
    assert all(fault["blamed"].startswith("u_") for fault in report["faults"] if fault["part"])


def test_a_weak_regression_leaves_survivors_with_their_place(hermitian):
    done = hermitian("mutate --q 2 --m 4 --faults 16 --test singular_words --jobs 1")
    assert done.status == 1
    assert "survived: pin " in done.out
    assert "hermitian_serial_8_4.v line " in done.out


def test_a_campaign_names_what_it_could_not_do(hermitian, monkeypatch):
    listed = campaign._Campaign.commands
    monkeypatch.setattr(campaign._Campaign, "commands", lambda self, _: listed(self, 1))
    tests = "--test random_messages --test framing --test loopback"
    done = hermitian(f"mutate --q 2 --m 4 --name techmap --faults 3 {tests} --jobs 1")
    omitted, last = done.out.splitlines()[-2:]
    assert (done.status, omitted) == (0, "left out: faults on clock pins")
    assert last.startswith("PARTIAL: 1 faults")
    assert "left out: loopback, which cannot run on this core's netlist; 2 of the 3 faults" in last


@pytest.mark.parametrize(
    ("core", "term", "test"),
    [
        ("syndrome", "(!held_last) && ", "queued_flags"),
        ("syndrome-parallel", "held_valid && ", "resets"),
    ],
)
def test_a_flag_that_outlives_its_word_is_caught(hermitian, tmp_path, core, term, test):
    good = Design(HermitianCode(2, m=4), core, "dut").verilog
    assert good.count(term) == 1
    (tmp_path / "dut.v").write_text(good.replace(term, ""))
    options = f"--q 2 --m 4 --core {core} --verilog dut.v --name dut --test {test} --shrink 0"
    done = hermitian(f"regress {options}")
    assert done.status == 1
    assert "m_axis_tuser" in done.out


SWITCH = equivalence.SWITCH
FAULTS = {
    "always": ({"m_axis_tlast": f"own_m_axis_tlast ^ {SWITCH}"}, False),
    "only when idle": (
        {"m_axis_tdata": f"own_m_axis_tdata ^ ({SWITCH} && !own_m_axis_tvalid)"},
        True,
    ),
    "on an ignored input": ({"s_axis_tdata": f"s_axis_tdata ^ ({SWITCH} && !s_axis_tvalid)"}, True),
    "a constant codeword": (
        {"core": "syndrome", "s_axis_tlast": "0", "s_axis_tdata": f"s_axis_tdata ^ {SWITCH}"},
        True,
    ),
    "after a stall too long to happen at random": (
        {
            "extra": "reg [5:0] n; always @(posedge clk) n <= rst || m_axis_tready ? 0 : n + 1;",
            "event_short_frame": f"own_event_short_frame ^ ({SWITCH} && n == 40)",
        },
        False,
    ),
}


@pytest.mark.parametrize(("sabotage", "same"), FAULTS.values(), ids=FAULTS)
def test_equivalence(sabotaged, tmp_path, sabotage, same):
    sabotaged(**sabotage | {"extra": f"input {SWITCH}; {sabotage.get('extra', '')}"})
    source = tmp_path / "dut.v"
    source.write_text(source.read_text().replace("module dut(", f"module dut({SWITCH}, "))
    manifest = Design(HermitianCode(2, m=4), sabotage.get("core", "serial")).manifest
    gates = netlist.read(["dut.v"], "dut", Interface.from_manifest(manifest), tmp_path)
    assert equivalence.equivalent(gates, tmp_path) is same
