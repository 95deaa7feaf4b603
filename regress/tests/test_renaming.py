"""`--port`: modules whose ports have other names, are inverted, or are absent."""

import json
import re
import shlex
from pathlib import Path

import pytest

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_regress import renaming
from hermitian_tools import versions

RULES = "--port clk=aclk --port 'rst=!aresetn' --port s_axis_=in_ --port m_axis_=out_"
ONE_TEST = "--test framing --jobs 1 --shrink 0"


@pytest.fixture
def wrapped(sabotaged):
    """Writes the module `dut` with the names that RULES gives, and without some outputs."""

    def write(core="serial", without=(), **more):
        arguments = sabotaged(core, **more)
        text = versions.renamed(Path("dut.v").read_text(), "dut", "plain")
        heading = re.search(r"module plain\((.*?)\);", text)[1].split(", ")
        pins = re.findall(r"^(input|output) (\S*) (\w+); wire", text, re.M)
        assert [pin[2] for pin in pins] == heading
        theirs = {"clk": "aclk", "rst": "aresetn"}
        theirs |= {x: x.replace("s_axis", "in").replace("m_axis", "out") for x in heading[2:]}
        kept = [pin for pin in pins if pin[2] not in without]
        ports = ", ".join(f"{side} {size} {theirs[name]}" for side, size, name in kept)
        links = ", ".join(f".{x}({'!' if x == 'rst' else ''}{theirs[x]})" for _, _, x in kept)
        Path("dut.v").write_text(f"{text}module dut({ports}); plain p({links}); endmodule\n")
        return " ".join([arguments, RULES, *(f"--port {port}=" for port in without)])

    return write


@pytest.mark.parametrize(
    ("core", "options", "tests"),
    [
        ("compact", {"per_frame": True}, "--test bad_controls --test loopback"),
        ("syndrome", {}, "--test loopback"),
        ("decoder", {}, "--test failing_word"),
    ],
)
def test_absent_ports_are_named_and_the_rest_is_checked(hermitian, wrapped, core, options, tests):
    absent = ["event_short_frame", "m_axis_tuser"]
    if options:
        absent.append("event_bad_control")
    design = wrapped(core, absent, **options)
    commands = [f"regress {design} {ONE_TEST} {tests}"]
    if core != "decoder":
        commands.append(f"prove {design}")
    for done in map(hermitian, commands):
        verdict = done.out.splitlines()[-1].partition(":")[0]
        assert (verdict, done.status) in (("PASS", 0), ("PARTIAL", 3)), done
        assert all(f"left out: {port}, which the module" in done.out for port in absent)


def test_a_fault_behind_other_names_is_found_and_replays(hermitian, wrapped):
    design = wrapped(without=["event_short_frame"], m_axis_tdata="own_m_axis_tdata ^ (beat == 5)")
    for command in (f"regress {design} {ONE_TEST}", f"prove {design}"):
        done = hermitian(command)
        assert done.status == 1
        again = hermitian(re.search("replay: hermitian (.*)", done.out)[1], "--jobs", 1)
        assert (again.status, "word 0, row 1, column 2" in again.out) == (1, True)
    assert "row 1, column 2" in hermitian(f"waves {design} -o w").out
    plan = json.loads(Path("build/regress/results.json").read_text())["plan"]
    assert plan["cases"][0]["ports"] == shlex.split(design)[-9::2]


def test_an_event_that_is_there_is_still_checked(hermitian, wrapped):
    design = wrapped(event_short_frame="0")
    assert "rule 4" in hermitian(f"regress {design} {ONE_TEST}").out


def test_an_inverted_output_and_a_name_that_needs_escaping(hermitian, sabotaged):
    design = sabotaged(s_axis_tready="!own_s_axis_tready")
    before, heading, module = Path("dut.v").read_text().partition("module dut")
    module = re.sub(r"(?<![\w.])s_axis_tready", r"\\busy(*) ", module)
    Path("dut.v").write_text(before + heading + module)
    assert hermitian(f"waves {design} --port 's_axis_tready=!busy(*)' -o w").status == 0


def test_a_missing_port_is_named_beside_the_modules_own(hermitian, wrapped):
    design = wrapped(without=["event_short_frame"]).partition(" --port")[0]
    done = hermitian(f"waves {design} -o w")
    assert done.refused("has no port clk", "Its ports are aclk, aresetn, in_tdata,", "--port")
    assert hermitian(f"prove {design} --port clk=clock").refused("has no port clock")
    assert hermitian(f"prove {design} --port clk=in_tdata").refused("in_tdata as a 8-bit")


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        (["clk"], "must be OURS=YOURS"),
        (["clk=a b"], "must be OURS=YOURS"),
        (["rst=!"], "must be OURS=YOURS"),
        (["clock=aclk"], "none of this core's ports: clk, rst,"),
        (["s_axis_t=x"], "none of this core's ports"),
        (["clk=a", "clk=b"], "gives clk two names"),
        (["clk=!a"], "cannot invert clk"),
        (["s_axis_tlast="], "need s_axis_tlast; only event_short_frame may"),
        (["m_axis_tuser="], "need m_axis_tuser"),
        (["s_axis_=x_", "m_axis_=x_"], "makes x_tdata both s_axis_tdata and m_axis_tdata"),
    ],
)
def test_bad_rules(rules, cause):
    with pytest.raises(ValueError, match=re.escape(cause)):
        renaming.renamed(Design(HermitianCode(2, m=4), "decoder", never_stall=True), rules)


def test_the_longest_rule_counts():
    core = Design(HermitianCode(2, m=4), "compact", per_frame=True).interface
    pins = renaming.wiring(["s_axis_tlast=eop", "s_axis=in", "s_axis_ctrl_=c", "event_="], core)
    names = [pin.name for pin in pins.values()]
    assert names[:9] == [
        "clk",
        "rst",
        "in_tdata",
        "in_tvalid",
        "in_tready",
        "eop",
        "ctdata",
        "ctvalid",
        "ctready",
    ]
    assert names[-2:] == ["", ""]


@pytest.mark.parametrize("command", ["regress", "waves -o w", "prove"])
def test_it_needs_verilog(hermitian, command):
    assert hermitian(f"{command} --q 2 --m 4 --port clk=aclk").refused("needs --verilog")
