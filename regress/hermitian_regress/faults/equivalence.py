"""Whether a faulty netlist can ever differ from the good one at the ports."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from hermitian_regress import tools
from hermitian_regress.proof.graph import FALSE, Graph
from hermitian_regress.proof.netlist import Netlist, NotProved

_SECONDS = 60
_COVERS = {"and": ("11",), "xor": ("01", "10"), "mux": ("01-", "1-1")}
_ALWAYS_VISIBLE = ("s_axis_tready", "m_axis_tvalid", "event_short_frame")


def _blif(graph: Graph, latches: Mapping[int, int], output: int) -> Iterator[str]:
    """A circuit whose latches start at zero. Every other leaf is a free input."""

    def gate(name: str, inputs: tuple[int, ...], rows: tuple[str, ...]) -> Iterator[str]:
        yield f".names {' '.join(f'n{literal >> 1}' for literal in inputs)} {name}"
        for row in rows:
            pairs = zip(row, inputs, strict=True)
            yield "".join(c if c == "-" else str(int(c) ^ (x & 1)) for c, x in pairs) + " 1"

    leaves = [number for number, (kind, _) in enumerate(graph.nodes) if kind == "leaf"]
    yield ".model miter"
    yield ".inputs " + " ".join(f"n{number}" for number in leaves if 2 * number not in latches)
    yield ".outputs differs\n.names n0"
    yield from gate("differs", (output,), ("1",))
    for now, after in latches.items():
        yield f".latch d{now} n{now >> 1} 0"
        yield from gate(f"d{now}", (after,), ("1",))
    for number, (kind, inputs) in enumerate(graph.nodes):
        if inputs:
            yield from gate(f"n{number}", inputs, _COVERS[kind])
    yield ".end"


def _miter(good: Netlist, faulty: Netlist) -> Iterator[str]:
    """Both start from the same unknown contents with a clock of reset, and get the same inputs."""
    graph = Graph()
    inputs, started = good.input_leaves(graph), graph.leaf()
    resetting = graph.or_(graph.leaf(), started ^ 1)
    first = {name: graph.leaf() for name in good.registers | faulty.registers}
    latches, ports = {started: 1}, []
    for netlist in (good, faulty):
        stored = [graph.leaf() for _ in netlist.registers]
        pairs = zip(netlist.registers, stored, strict=True)
        state = [graph.mux(started, first[name], leaf) for name, leaf in pairs]
        run, reset = (netlist.clock(graph, inputs, state, resetting=r) for r in (False, True))
        for leaf, if_running, if_reset in zip(stored, run.state, reset.state, strict=True):
            latches[leaf] = graph.mux(resetting, if_running, if_reset)
        ports.append(
            {
                name: [
                    graph.mux(resetting, *pair)
                    for pair in zip(bits, reset.outputs[name], strict=True)
                ]
                for name, bits in run.outputs.items()
            }
        )
    differs = FALSE
    for name, bits in ports[0].items():
        unequal = graph.any_(graph.xor(a, b) for a, b in zip(bits, ports[1][name], strict=True))
        visible = started if name in _ALWAYS_VISIBLE else ports[0]["m_axis_tvalid"][0]
        differs = graph.or_(differs, graph.and_(unequal, visible))
    return _blif(graph, latches, graph.and_(differs, started))


def equivalent(good: Netlist, faulty: Netlist, folder: Path) -> bool | None:
    """Proved for all inputs and all time, or None if ABC cannot tell."""
    try:
        (folder / "miter.blif").write_text("\n".join(_miter(good, faulty)) + "\n")
    except NotProved:
        return None
    script = f"read_blif miter.blif; strash; scorr; dc2; scorr -F 2; pdr -T {_SECONDS}"
    _, log = tools.run(["yosys-abc", "-c", script], folder, "abc.log")
    if "Property proved" in log:
        return True
    return False if "was asserted in frame" in log else None
