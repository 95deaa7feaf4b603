import json
import math
import shlex
from fractions import Fraction

import pytest

from hermitian import HermitianCode
from hermitian_cli import choosing


def loss(n, t, ser):
    """By the definition, in exact arithmetic."""
    p = Fraction(ser).limit_denominator(10**6)
    return 1 - sum(math.comb(n, v) * p**v * (1 - p) ** (n - v) for v in range(t + 1))


def codes_that_do(q, payload, ser, fer, lengths):
    for n in lengths:
        for distance in range(2, n + 1):
            try:
                code = HermitianCode(q, distance=distance, n=n)
            except ValueError:
                break
            if code.k < payload:
                break
            if loss(n, code.t, ser) <= fer:
                yield code


@pytest.mark.parametrize(
    ("q", "payload", "ser", "fer"),
    [(4, 20, 0.01, 1e-6), (4, 1, 0.05, 1e-3), (8, 200, 0.01, 1e-9), (16, 300, 0.005, 1e-12)],
)
def test_it_finds_the_shortest_word(hermitian, q, payload, ser, fer):
    line = f"choose --q {q} --payload {payload} --ser {ser} --fer {fer} --json"
    found = json.loads(hermitian(line).out)
    code = HermitianCode(q, distance=found["distance"], n=found["n"])
    assert (found["q"], found["k"], found["distance"]) == (q, code.k, code.d)
    assert code.k >= payload
    assert found["fer"] == pytest.approx(float(loss(code.n, code.t, ser)), rel=1e-6)
    assert found["fer"] <= fer
    assert not [*codes_that_do(q, payload, ser, fer, range(payload // q * q + q, code.n, q))]


@pytest.mark.parametrize(
    ("payload", "ser", "fer"),
    [(30, 0.01, 1e-4), (4, 0.17, 0.01), (9, 0.2, 0.1), (7, 0.3, 0.5), (5, 0, 0.1), (6, 0.4, 0.01)],
)
def test_reed_solomon_gets_its_fewest_symbols(payload, ser, fer):
    def does(words, t):
        sizes = [payload // words + (at < payload % words) + 2 * t for at in range(words)]
        return sizes[0] <= 15 and 1 - math.prod(1 - loss(n, t, ser) for n in sizes) <= fer

    ways = ((words, t) for words in range(1, payload + 1) for t in range(8))
    fewest = min((payload + 2 * t * words for words, t in ways if does(words, t)), default=None)
    found = choosing.reed_solomon(choosing.Job(payload, ser, fer, 4))
    assert (found and found.n) == fewest


def test_it_says_plainly_which_needs_fewer_bytes(hermitian):
    assert "44 fewer. It is the better choice" in hermitian("choose --payload 300 --ser 0.005").out
    assert "504 more." in hermitian("choose --payload 3000 --ser 0.02").out


@pytest.mark.slow
def test_its_commands_export_the_pair(hermitian, tmp_path):
    lines = hermitian("choose --q 4 --payload 40 --ser 0.003 --fer 1e-4").out.splitlines()
    for line in (line for line in lines if line.startswith("  hermitian ")):
        assert hermitian(shlex.join(shlex.split(line)[1:])).status == 0
    manifests = [json.loads(path.read_text()) for path in sorted(tmp_path.glob("*/*[0-9].json"))]
    assert [each["kind"] for each in manifests] == ["decoder", "encoder"]
    assert manifests[0]["code"] == manifests[1]["code"]
    code = f"--q 4 --n {manifests[0]['code']['n']} --distance {manifests[0]['code']['d']}"
    choices = json.loads(hermitian(f"info {code} --ser 0.003 --json").out)["unrolls"]
    assert (
        1 < manifests[0]["unroll"] == next(each["unroll"] for each in choices if each["keeps_up"])
    )


def test_it_names_no_decoder_that_cannot_keep_up(hermitian):
    said = hermitian("choose --q 4 --payload 4 --ser 0.1 --fer 1e-3").out
    assert ("--core decoder" in said, "No decoder can be named" in said) == (False, True)


@pytest.mark.slow
def test_a_core_for_a_rate_comes_with_what_the_code_loses(hermitian, tmp_path):
    code = HermitianCode(4, distance=3)
    lost = f"loses {100 * float(loss(code.n, code.t, 0.002)):.2g}% of its frames"
    assert (
        lost in hermitian("export --q 4 --distance 3 --core decoder --ser 0.002 --name d -o .").err
    )
    assert lost in (tmp_path / "d.md").read_text()
    assert lost in hermitian("info --q 4 --distance 3 --ser 0.002").out


@pytest.mark.parametrize("command", ["info", "export --core decoder -o ip"])
def test_more_errors_than_the_cycle_model_can_time_are_refused(hermitian, command):
    for choice in ("--k 1 --ser 0.001", "--k 28672 --ser 0.04"):
        assert hermitian(f"{command} --q 32 {choice}").refused("up to 1,024 errors", "--unroll")


def test_a_job_that_no_code_can_do_is_refused(hermitian):
    done = hermitian("choose --q 8 --payload 440 --ser 0.02")
    assert done.refused("no code with q = 8 carries 440 symbols", "Reed-Solomon needs")


@pytest.mark.parametrize(
    "wrong", ["--payload 0", "--ser 1", "--ser nan", "--ser 0.99999999999999", "--fer 0", "--q 3"]
)
def test_bad_arguments(hermitian, wrong):
    assert hermitian(f"choose --payload 9 --ser 0.1 {wrong}").refused(wrong.split()[0])


def test_the_search_does_not_load_the_model(spawn, monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    out, imports = spawn("choose --payload 300 --ser 0.005 --json").communicate()
    assert b"reed_solomon" in out
    assert b"numpy" in imports
    assert b"galois" not in imports


def test_info_and_export_mention_a_better_code(hermitian):
    better = HermitianCode(16, distance=39, n=400)
    assert (better.k, better.t) == (301, 19)
    assert "--n 400 --distance 39 is a better code: [400, 301, 39] against [400, 300, 14]" in (
        hermitian("export --q 16 --n 400 --k 300 --core syndrome -o ip").err
    )
    assert "--q 4 --distance 6 is a better code" in hermitian("info --q 4 --m 15").out
    assert "better" not in hermitian("info --q 4 --m 23").out
