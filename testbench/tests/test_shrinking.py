import pytest

from hermitian_interface.traces import Trace
from hermitian_testbench.records import Recording, symptom
from hermitian_testbench.shrinking import Shrinker

LARGE = Trace([[5] * 40] * 4, [True] * 4, [*range(0, 160, 3)], [*range(0, 160, 7)])


def shrunk(fault, seconds=60):
    shrinker, best, trials = Shrinker(LARGE, seconds), None, 0
    while trace := shrinker.next():
        trials += 1
        if shrinker.judge(fault(trace), Recording([(0, trace.to_json())], [], 0)):
            best = trace
    return best, trials


def test_only_what_the_fault_needs_is_left():
    best, trials = shrunk(lambda e: "bad" if e.frames[0][17] and 21 in e.stall else None)
    assert best == Trace([[int(at == 17) for at in range(40)]], [True], [], [21])
    assert trials < 50


def test_another_failure_is_no_success():
    best, _ = shrunk(lambda e: "bad" if e.frames[-1][3] else "other")
    assert [at for at, symbol in enumerate(best.frames[-1]) if symbol] == [3]


def test_it_gives_up_at_once_if_the_trace_passes_or_the_time_is_over():
    assert shrunk(lambda _: None) == (None, 2)
    assert shrunk(lambda _: "bad", seconds=0)[1] == 1


@pytest.mark.parametrize(
    "failure",
    [
        "word {0}, row {0}, column 1{0}: m_axis_tdata expected 0x{0}, seen 0x2, at {0}5 ns",
        "rule 1: m_axis_tdata went from 0{0} to 1{0} before the beat (word {0}, at {0}5 ns)",
        "rule 1: a beat (0x{0}) came when no word was due (word {0}, at {0}5 ns)",
        "rule 6: m_axis_tdata is {0}X after reset; X and Z are not allowed (word 0, at {0}5 ns)",
    ],
)
def test_a_symptom_has_no_place_or_value(failure):
    assert symptom(failure.format(0)) == symptom(failure.format(1))
    assert symptom(failure.format(0)) != symptom("hang: no beat moved")
