"""`--unroll`, and `--ser` in its place."""

import json
import math
import re
from pathlib import Path

import pytest

CODE = "--q 4 --m 23"
DECODER = f"{CODE} --core decoder"


def test_info_lists_the_choices(hermitian):
    choices = json.loads(hermitian(f"info {CODE} --json").out)["unrolls"]
    assert {1, 2, 4, 8, 16} < {each["unroll"] for each in choices}
    assert re.search(
        rf"^32 +{choices[-1]['clocks_per_word']} ", hermitian(f"info {CODE}").out, re.M
    )
    assert hermitian(f"export {DECODER} --unroll 5 -o ip").refused("one of 1, 2, 4, 6", "not 5")
    assert hermitian("regress --unroll 2").refused("--unroll needs a code")


def test_ser_gives_the_first_core_that_info_says_keeps_up(hermitian):
    choices = json.loads(hermitian(f"info {CODE} --ser 0.002 --json").out)["unrolls"]
    first = next(each for each in choices if each["keeps_up"])
    assert choices[0]["load"] > first["load"]
    table = hermitian(f"info {CODE} --ser 0.2%").out
    assert re.search(rf"^{first['unroll']} +{first['load']:.0%} +yes ", table, re.M)
    assert hermitian(f"export {DECODER} --ser 0.002 --name dut -o a").status == 0
    assert hermitian(f"export {DECODER} --unroll {first['unroll']} --name dut -o b").status == 0
    assert Path("a/dut.v").read_text() == Path("b/dut.v").read_text()
    by_ser, by_unroll = (json.loads(Path(each, "dut.json").read_text()) for each in "ab")
    assert by_ser == by_unroll | {"ser": 0.002}
    assert "independent errors at a rate up to 0.002" in Path("a/README.md").read_text()


def test_a_rate_that_is_too_high_names_one_that_is_not(hermitian):
    rate, cause = 0.2, "more than 6 errors at"
    done = hermitian(f"export {DECODER} --ser {rate} -o ip")
    assert (done.refused(cause, "--unroll 32"), Path("ip").exists()) == (True, False)
    highest = re.search(r"up to --ser (\S+);", done.err)[1]
    choices = json.loads(hermitian(f"info {CODE} --ser {highest} --json").out)["unrolls"]
    assert choices[-1]["keeps_up"]
    loss = sum(math.comb(64, e) * rate**e * (1 - rate) ** (64 - e) for e in range(7, 65))
    assert f"itself loses {100 * loss:.3g}% of" in hermitian(f"info {CODE} --ser {rate}").out


def test_the_rarest_error_still_counts(hermitian):
    tables = (hermitian(f"info {CODE} --ser {rate} --json").out for rate in (0, 1e-12))
    assert [json.loads(each)["unrolls"][0]["keeps_up"] for each in tables] == [True, False]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--core decoder --ser 0.01 --unroll 2", "not allowed with"),
        ("--core decoder --ser 1", "below 1"),
        ("--core decoder --ser nan", "nan"),
        ("--core decoder --ser 0,01", "such as 0.005 or 0.5%"),
        ("--core compact --ser 0.01", "an option of the decoder and receiver cores"),
    ],
)
def test_a_bad_rate_is_refused(hermitian, options, message):
    assert hermitian(f"export {CODE} {options} -o ip").refused(message)


@pytest.mark.slow
def test_a_regression_names_its_case_by_the_rate(hermitian):
    done = hermitian(f"regress {DECODER} --ser 0.001 --test failing_word --jobs 1")
    assert (done.status, "decoder-64-46-ser0.001 " in done.out) == (0, True), done.out
