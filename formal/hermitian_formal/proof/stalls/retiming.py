"""Taking the pipeline's latency out of a front, so that it has far fewer states.

A pipeline of 25 stages can hold 2²⁵ patterns of gaps. But a register that is d clocks from the
inputs can be worked out d clocks early. When each one is, a gap passes through all stages at once.
The back then sees the same sequence as before, less a few idle clocks at the start. It may give a
beat earlier, relative to the input, but never another beat.

This counts only the clocks on which `go` is high, so it needs a front that `go` stops entirely.
"""

from dataclasses import replace

from hermitian_formal.proof.graph import FALSE, TRUE
from hermitian_formal.proof.stalls.circuit import FRONT_PORTS, Circuit
from hermitian_formal.proof.ternary import EITHER, HIGH, LOW, Logic, pack, unpack

_MOST_PAUSES = 16  # clocks with `go` low among the idle ones


def _idle_start(circuit: Circuit, depth: int) -> tuple[list[dict[int, int]], list[bool]] | None:
    """The control after 0 to `depth` steps of the front, and `go` on each clock until then.

    The inputs are unknown. The result is None if that leaves `go` unknown, or a beat may come.
    """
    data = circuit.reached_from(circuit.ports["s_axis_tdata"])
    control = [now for now in circuit.registers if now >> 1 not in data]
    decide = Logic(circuit.graph, control, [circuit.grant, circuit.pin("m_axis_tvalid")])
    step = Logic(circuit.graph, [circuit.go, *control], [circuit.registers[r] for r in control])
    row = pack(circuit.start[now] for now in control)
    rows, lead = [row], list[bool]()
    while len(rows) <= depth:
        go, valid = unpack(decide(row), 2)
        if go == EITHER or valid != LOW or len(lead) > depth + _MOST_PAUSES:
            return None
        row = step(row << 2 | go)
        lead.append(go == HIGH)
        rows += [row] * lead[-1]
    return [dict(zip(control, unpack(row, len(control)), strict=True)) for row in rows], lead


def retimed(circuit: Circuit) -> Circuit:
    """The circuit with its front running ahead, or as it was if that cannot be done."""
    graph, go, front = circuit.graph, circuit.go, circuit.front
    pipeline = [2 * node for node in graph.cone(circuit.crossing, front) if 2 * node in front]
    stopped = graph.rewired(
        [circuit.pin("s_axis_tready"), *(front[now] for now in pipeline)],
        lambda signal: FALSE if signal == go else signal,
    )
    distance = graph.distances(circuit.source_pins, front)
    depth = min((distance[r >> 1] - 1 for r in circuit.crossing if r >> 1 in distance), default=0)
    if not depth or stopped != [FALSE, *pipeline] or not (idle := _idle_start(circuit, depth)):
        return circuit
    states, lead = idle
    early = {now: min(distance.get(now >> 1, depth + 1) - 1, depth) for now in pipeline}
    start = circuit.start | {now: states[-1].get(now, EITHER) for now in circuit.back}
    start |= {now: states[clocks].get(now, EITHER) for now, clocks in early.items()}
    upcoming: dict[int, int] = {}  # each register's next value, if `go` is high
    older: dict[int, int] = {}  # a new register that holds another's previous value

    def ahead(signal: int, clocks: int) -> int:
        """A signal so many clocks from now."""
        if signal not in early:
            return signal
        if clocks > early[signal]:
            return upcoming[signal]
        found = signal
        for time in reversed(range(clocks, early[signal])):
            if found not in older:
                older[found] = graph.leaf()
                upcoming[older[found]] = found
                start[older[found]] = states[time].get(signal, EITHER)
            found = older[found]
        return found

    for clocks in range(depth + 1):
        stage = [now for now in pipeline if early[now] == clocks]
        values = graph.rewired(
            [front[now] for now in stage],
            lambda signal, clocks=clocks: TRUE if signal == go else ahead(signal, clocks),  # type: ignore[misc]
        )
        upcoming.update(zip(stage, values, strict=True))
    others = [now for now in front if now not in early]  # these serve only the source's side
    *after, tready, event = graph.rewired(
        [*(front[now] for now in others), *map(circuit.pin, FRONT_PORTS)],
        lambda signal: ahead(signal, 0),
    )
    return replace(
        circuit,
        ports=circuit.ports | {"s_axis_tready": [tready], "event_short_frame": [event]},
        front={now: graph.mux(go, now, value) for now, value in upcoming.items()}
        | dict(zip(others, after, strict=True)),
        start=start,
        lead=tuple(lead),
    ).pruned()
