"""A core inside a user's MyHDL block."""

from pathlib import Path

import pytest
from myhdl import (
    ResetSignal,
    Signal,
    StopSimulation,
    ToVerilogWarning,
    always_comb,
    block,
    delay,
    instance,
    intbv,
)

from hermitian import HermitianCode
from hermitian_hdl import BARE_CORES, Design

CODE = HermitianCode(2, m=4)


def signals(design):
    """One bit is an `intbv` here, where the core has a `bool`."""
    return {name: Signal(intbv(0)[width:]) for name, (_, width) in design.interface.ports.items()}


@pytest.mark.slow
@pytest.mark.filterwarnings("error::myhdl.ToVerilogWarning")
@pytest.mark.parametrize(
    ("core", "options"),
    [
        ("syndrome", {"reset": "async-low", "per_frame": True}),
        ("parallel", {}),
        *(
            pytest.param(core, {"reset": "async-low"}, marks=pytest.mark.long)
            for core in BARE_CORES
        ),
        pytest.param("decoder", {"with_erasures": True, "channels": 2}, marks=pytest.mark.long),
    ],
)
def test_the_users_converted_block_passes_the_regression(hermitian, tmp_path, core, options):
    design = Design(CODE, core, **options)
    names = ", ".join(design.interface.ports)
    links = ", ".join(f"{name}={name}" for name in design.interface.ports)
    source = f"@block\ndef mine({names}):\n    return design.instantiate({links})\n"
    Path("mine.py").write_text(source)
    exec(compile(source, tmp_path / "mine.py", "exec"), user := {"block": block, "design": design})
    user["mine"](**signals(design)).convert(testbench=False)
    flags = " ".join(
        option.flag + f" {value}" * (not option.is_switch)
        for option, value in design.changed_options.items()
    )
    tests = "--test random_messages --test resets --test unknown_junk --codewords 2 --jobs 1"
    done = hermitian(
        f"regress --q 2 --m 4 --core {core} {flags} --verilog mine.v --name mine {tests}"
    )
    assert done.status == 0, done


@pytest.mark.filterwarnings("ignore:Signal is driven but not read")
def test_two_of_one_design_simulate_trace_and_then_convert(tool, tmp_path, monkeypatch):
    """A simulation makes MyHDL forget which signals are meant to go unread."""
    monkeypatch.chdir(tmp_path)
    design, words = Design(CODE, "compact", "enc"), [[], []]

    @block
    def pair(clk, rst, first, second, valid):
        shared = {"clk": clk, "rst": rst, "s_axis_tvalid": 1, "s_axis_tlast": 0, "m_axis_tready": 1}
        outputs = [{"m_axis_tdata": first, "m_axis_tvalid": valid}, {"m_axis_tdata": second}]
        return [design.instantiate(s_axis_tdata=at + 2, **shared, **outputs[at]) for at in (0, 1)]

    clk, valid, rst = Signal(False), Signal(False), ResetSignal(True, active=True, isasync=False)
    data = [Signal(intbv(0)[8:]) for _ in words]
    made = []

    @block
    def bench():
        @instance
        def drive():
            while len(words[0]) < CODE.n:
                for clk.next in (True, False):
                    yield delay(1)
                rst.next = False
                for word, symbol in zip(words, data if valid else (), strict=False):
                    word.append(int(symbol))
            raise StopSimulation

        made.append(pair(clk, rst, *data, valid))
        return made[0], drive

    simulation = bench()
    simulation.config_sim(trace=True)
    simulation.run_sim(quiet=1)
    assert words == CODE.encode([[2] * 4, [3] * 4]).tolist()
    assert Path("bench.vcd").read_text().count("$scope module enc") == 2
    made[0].convert(testbench=False)
    assert tool("iverilog pair.v") == (0, "", "")


def test_the_users_signals_may_have_any_name_that_joins_ours(tool, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    design = Design(CODE, "compact", "enc")
    ours = [*design.describe(flat=True).as_block().sigdict, "s_axis_tlast_hold", "set_advance"]
    source = "@block\ndef mine(clk, rst, data, ready):\n"
    source += "".join(f"    enc_{name} = Signal(False)\n" for name in ours)
    source += "    core = design.instantiate(clk=clk, rst=rst, s_axis_tdata=data, s_axis_tlast=0,\n"
    source += "        s_axis_tvalid=1, s_axis_tready=ready, m_axis_tready=1)\n"
    source += "    @always_comb\n    def follow():\n"
    source += "".join(f"        enc_{name}.next = ready\n" for name in ours)
    Path("mine.py").write_text(source := source + "    return core, follow\n")
    user = {"block": block, "design": design, "Signal": Signal, "always_comb": always_comb}
    exec(compile(source, tmp_path / "mine.py", "exec"), user)
    mine = user["mine"](Signal(False), Signal(False), Signal(intbv(0)[8:]), Signal(False))
    with pytest.warns(ToVerilogWarning, match="not read"):
        mine.convert(testbench=False)
    assert tool("iverilog mine.v") == (0, "", "")


def test_vhdl_is_refused_before_a_file_is_written(tmp_path):
    design = Design(CODE, "compact")

    @block
    def mine():
        return design.instantiate(**signals(design))

    with pytest.raises(ValueError, match="not to VHDL"):
        mine().convert(hdl="VHDL", path=str(tmp_path))
    assert not [*tmp_path.iterdir()]


@pytest.mark.parametrize(
    ("changes", "error", "cause"),
    [
        ({"aclk": Signal(False)}, TypeError, "no port aclk; it has clk, rst,"),
        ({"s_axis_tvalid": ...}, TypeError, "the input s_axis_tvalid is missing"),
        ({"s_axis_tdata": Signal(intbv(0)[2:])}, ValueError, "must have 8 bits, not 2"),
        ({"s_axis_tdata": Signal(intbv(0, -128, 128))}, ValueError, "must be unsigned"),
        ({"s_axis_tlast": 2}, ValueError, "from 0 to 1, not 2"),
        ({"m_axis_tvalid": True}, TypeError, "must be a MyHDL signal, not True"),
        ({"clk": 0}, TypeError, "clk must be a MyHDL signal"),
        ({"rst": ResetSignal(0, active=0, isasync=True)}, ValueError, "reset='async-low'"),
    ],
)
def test_ports_that_do_not_fit(changes, error, cause):
    design = Design(CODE)
    ports = {name: x for name, x in (signals(design) | changes).items() if x is not ...}
    with pytest.raises(error, match=cause):
        design.instantiate(**ports)
