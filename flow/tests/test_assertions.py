"""The exported assertions: silent on a right core, and each one fires on a wrong one."""

import re
import shlex
from pathlib import Path

import pytest

from hermitian_hdl import BARE_CORES
from hermitian_regress import verilator

# Random traffic with short frames, resets, long stalls and long silences.
BENCH = """
`ifdef VERILATOR
module bench(input clk);
`else
module bench;
    reg clk = 0;
    always #5 clk = !clk;
`endif
    reg rst = 1, s_axis_tvalid = 0, s_axis_tlast = 0, m_axis_tready = 0;
    reg [DATA-1:0] s_axis_tdata = 0;
    wire rst_n = !rst;
    reg s_axis_tuser = 0;
    wire s_axis_tready, m_axis_tvalid, m_axis_tlast, event_short_frame;
    wire [DATA-1:0] m_axis_tdata;
    wire [USER-1:0] m_axis_tuser;
    reg s_axis_ctrl_tvalid = 0, control_waiting = 0;
    reg [23:0] s_axis_ctrl_tdata = 0;
    wire s_axis_ctrl_tready, event_bad_control;
    integer clock = 0, words = 0;
    reg [31:0] noise = 1;
    reg waiting = 0;
    dut core(.*);
`ifdef HERMITIAN_NO_BIND
    dut_assertions rules(.*);
`endif
    always @(posedge clk) begin
        waiting <= s_axis_tvalid && !s_axis_tready;
        control_waiting <= s_axis_ctrl_tvalid && !s_axis_ctrl_tready;
        if (m_axis_tvalid && m_axis_tready && m_axis_tlast) words <= words + 1;
    end
    always @(negedge clk) begin
        clock = clock + 1;
        noise = noise * 1664525 + 1013904223;
        rst <= clock < 2 || clock % 1500 == 0;
        m_axis_tready <= clock % 700 > 200 && noise[31:30] != 0;
        if (!waiting) begin
            s_axis_tvalid <= clock % 1100 < 900 && noise[29:28] != 0;
            s_axis_tuser <= noise[24:22] == 0;
            {s_axis_tlast, s_axis_tdata} <= {noise[27:25] == 0, noise[8+:DATA]};
        end
        if (!control_waiting) begin
            s_axis_ctrl_tvalid <= clock % 500 < 400 && noise[21];
            s_axis_ctrl_tdata <= {6'd0, noise[20:19], 12'd0, noise[18:16], noise[15:13] == 0};
        end
        if (clock == CLOCKS) begin
            $display("%0d words", words);
            $finish(0);
        end
    end
endmodule
"""
# The port that each fault rewires, and the message of the assertion that it must trip first.
FAULTS = [
    ("m_axis_tdata", "own_m_axis_tdata ^ 8'(age[0])", "rule 1: a beat changed"),
    ("m_axis_tvalid", "own_m_axis_tvalid || age == 1", "rule 1: a beat is on offer"),
    ("m_axis_tlast", "own_m_axis_tlast && beat < 8", "rule 1: m_axis_tlast is not"),
    ("m_axis_tvalid", "own_m_axis_tvalid && was_ready", "rule 2: m_axis_tvalid stays low"),
    ("s_axis_tready", "own_s_axis_tready && !(age > 9 && s_axis_tlast)", "rule 2: an output"),
    ("m_axis_tvalid", "own_m_axis_tvalid && beat < 20", "rule 3: a word went in"),
    ("s_axis_tready", "age == 1", "rule 3: the core neither"),
    ("event_short_frame", "0", "rule 4"),
    ("s_axis_tready", "own_s_axis_tready || age == 0", "rule 5: an output is high"),
    ("s_axis_tready", "own_s_axis_tready && age > 1", "rule 5: s_axis_tready does not rise"),
]
HELPERS = """integer fault = -1, age = 0; reg was_ready = 0;
    initial if (!$value$plusargs("fault=%d", fault)) fault = -1;
    always @(posedge clk) begin age <= rst ? 0 : age + 1; was_ready <= m_axis_tready; end"""


def prepare(hermitian, design="", clocks=6000):
    assert hermitian(f"export --q 2 --m 4 --name dut {design} -o .").status == 0
    declared = Path("dut_tb.v").read_text()
    sizes = dict(re.findall(r"localparam (DATA|USER) = (\d+)", declared))
    sizes["CLOCKS"] = str(clocks)
    Path("bench.sv").write_text(re.sub("DATA|USER|CLOCKS", lambda name: sizes[name[0]], BENCH))


def in_icarus(tool):
    built = tool("iverilog -g2012 -DHERMITIAN_NO_BIND -o sim bench.sv dut.v dut_assertions.sv")
    assert built.status == 0, built
    return tool("vvp -n sim").out


def test_bound_in_verilator(hermitian, tool, sabotaged):
    prepare(hermitian)
    assert tool("verilator --lint-only -Wall --assert -Wno-DECLFILENAME dut.v dut_assertions.sv")[
        ::2
    ] == (0, "")
    rewired = {}
    for number, (port, wrong, _) in enumerate(FAULTS):
        rewired[port] = f"fault == {number} ? ({wrong}) : {rewired.get(port, f'own_{port}')}"
    deaf = "s_axis_tvalid && fault != 6"
    sabotaged(extra=HELPERS, s_axis_tvalid=deaf, **rewired)
    command = verilator.build_bench(Path.cwd(), ["bench.sv", "dut.v", "dut_assertions.sv"], "bench")
    program = shlex.join([*command, "+verilator+error+limit+1"])
    right = tool(program)
    assert right.status == 0, right.out
    assert int(right.out.split()[0]) > 200
    assert tool(f"{program} +verilator+rand+reset+1").status == 0  # every register starts at 1
    for number, (_, _, message) in enumerate(FAULTS):
        wrong = tool(f"{program} +fault={number}")
        assert wrong.status
        assert message in wrong.out.splitlines()[0]


@pytest.mark.long
def test_the_datasheets_command_for_verilator(hermitian, tool):
    prepare(hermitian)
    build, run = re.search(r"(?m)^(verilator .*) && (.*)", Path("README.md").read_text()).groups()
    assert tool(build).status == 0
    assert tool(str(Path(run).absolute())).out.startswith("PASS")


@pytest.mark.parametrize(
    ("core", "reset"),
    [
        pytest.param(core, reset, marks=[pytest.mark.long] * ((row + column) % 2))
        for row, core in enumerate(BARE_CORES)
        for column, reset in enumerate(["sync", "async-low"])
    ],
)
def test_every_core_keeps_them(hermitian, tool, core, reset):
    prepare(hermitian, f"--core {core} --reset {reset}", clocks=3300)
    assert int(re.fullmatch(r"(\d+) words\n", in_icarus(tool))[1]) > 10


@pytest.mark.parametrize(
    "design",
    [
        "compact --distances 2,3",
        "decoder --channels 3 --with-erasures",
        *(
            pytest.param(each, marks=pytest.mark.long)
            for each in (
                "compact --channels 3",
                "syndrome --channels 2",
                "syndrome --distances 2,3 --reset async-low",
                "decoder --distances 2,3",
                "decoder --distances 2,3 --never-stall --with-erasures",
                "decoder --channels 2 --never-stall",
            )
        ),
    ],
)
def test_frames_and_channels_keep_them_and_pass_the_exported_checks(hermitian, tool, design):
    prepare(hermitian, f"--core {design} --check", clocks=6300)
    assert int(re.fullmatch(r"(\d+) words\n", in_icarus(tool))[1]) > 10


@pytest.mark.parametrize(
    ("sabotage", "message", "verdict"),
    [
        ({"event_bad_control": "0"}, "rule 8: event_bad_control is not", "bad-control events"),
        ({"s_axis_tready": "own_s_axis_tready || age == 1"}, "rule 8: a frame has begun", "FAIL"),
    ],
)
def test_those_of_the_control_stream(hermitian, tool, sabotaged, sabotage, message, verdict):
    prepare(hermitian, "--core compact --per-frame", clocks=1600)
    sabotaged("compact", HELPERS, per_frame=True, **sabotage)
    assert message in in_icarus(tool)
    tool("iverilog -g2012 -o own dut_tb.v dut.v")
    assert verdict in tool("vvp -n own").out


@pytest.mark.parametrize("reset", ["sync", "async-low"])
def test_an_x_is_caught_where_there_is_one(hermitian, tool, sabotaged, reset):
    prepare(hermitian, f"--reset {reset}", clocks=600)
    sabotaged(reset=reset, m_axis_tuser="beat == 30 ? 1'bx : own_m_axis_tuser")
    assert set(re.findall(r"rule \d", in_icarus(tool))) == {"rule 6"}


OPTIONS = {"never_stall": True, "with_erasures": True}
EARLY = {"extra": HELPERS, "s_axis_tvalid": "s_axis_tvalid && age != 9"}


@pytest.mark.parametrize(
    ("sabotage", "message"),
    [
        ({}, None),
        ({"m_axis_tuser": "0"}, "rule 4: a word that lacks too many symbols is not flagged"),
        (
            EARLY | {"s_axis_tready": "own_s_axis_tready && age != 9"},
            "rule 7: s_axis_tready is low",
        ),
        (
            {"m_axis_tuser": "own_m_axis_tuser ^ own_m_axis_tuser[2]"},
            "rule 7: a late word is not flagged",
        ),
    ],
)
def test_those_of_the_decoders_options(hermitian, tool, sabotaged, sabotage, message):
    prepare(hermitian, "--core decoder --never-stall --with-erasures", clocks=1400)
    sabotaged("decoder", **OPTIONS, **sabotage)
    found = re.findall(r"rule \d.*", in_icarus(tool))
    assert [each[: len(message or "")] for each in found[:1]] == [message] * bool(message)
