from pathlib import Path

import galois
import pytest

from benchmarks import baselines, census, growth, series, tables
from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_tools.rendering import render

pytestmark = pytest.mark.slow


def test_reed_solomon_matches_galois(tool, tmp_path):
    """In the exported bench, with stalls. The second frame is short, and the third has no tlast."""
    code, name = galois.ReedSolomon(255, 223), baselines.REED_SOLOMON
    messages, lengths = code.field.Random((4, 223), seed=1), [223, 100, 223, 223]
    messages[1, 100:] = 0
    words = code.encode(messages).tolist()
    beats_in = [
        symbol | (at == length - 1 and index != 2) << 8
        for index, length in enumerate(lengths)
        for at, symbol in enumerate(words[index][:length])
    ]
    beats_out = [
        symbol | (at == 254) << 8 | (at >= 223) << 12
        for word in words
        for at, symbol in enumerate(word)
    ]
    for side, beats in (("in", beats_in), ("out", beats_out)):
        (tmp_path / f"{name}_{side}.hex").write_text("".join(f"{beat:x}\n" for beat in beats))
    sizes = {"data_width": 8, "user_width": 1, "vectors_in": len(beats_in), "vectors_out": 4 * 255}
    values = Design(HermitianCode(16, k=1), name=name).manifest | sizes
    bench = render("hermitian_flow", "bench.v", **values, reset_port="rst", short_frames=1)
    (tmp_path / "all.v").write_text(baselines.reed_solomon() + bench)
    assert tool("iverilog -o sim all.v").status == 0
    assert "PASS" in tool("vvp sim").out
    beats_out[-1] ^= 1
    (tmp_path / f"{name}_out.hex").write_text("".join(f"{beat:x}\n" for beat in beats_out))
    assert "FAIL: beat 1019" in tool("vvp sim").out


@pytest.mark.parametrize(("q", "k"), [(2, 7), (4, 32), (8, 448)])
def test_the_generator_matrix_encoder_passes_the_regression(hermitian, q, k):
    Path("matrix.v").write_text(baselines.generator_matrix(HermitianCode(q, k=k)))
    tests = "--test random_messages --test back_to_back --codewords 1"
    tests += " --test framing --test resets" * (q < 8)
    done = hermitian(f"regress --q {q} --k {k} --verilog matrix.v --name generator_matrix {tests}")
    assert done.status == 0, done.out
    assert done.out.splitlines()[-5].split()[-3:] == [str(q**3), str(baselines.LATENCY), "pass"]


@pytest.mark.parametrize(("core", "power"), [("serial", 2), ("compact", 1), ("parallel", 2)])
def test_growth_has_the_stated_order(core, power):
    """Doubling q from 8 to 16, with n − k = 2q². A third more allows for the lower-order terms."""
    small, large = (census.census(Design(c, core)) for c in series.codes(series.FEW_CHECKS, 16)[1:])
    assert 1 < large.multipliers / small.multipliers < 2**power * 4 / 3
    assert 1 < (large.register_bits / 8) / (small.register_bits / 6) < 4 * 4 / 3


def test_the_census_counts_the_registers_that_yosys_finds(tool, tmp_path):
    design = Design(HermitianCode(4, m=23), "compact")
    (tmp_path / "core.v").write_text(design.verilog)
    count = census.census(design).register_bits
    script = "read_verilog core.v; hierarchy -auto-top; proc; flatten; simplemap; "
    script += f"select -assert-count {count} t:$_DFF_P_"
    assert tool(f"yosys -q -p '{script}'") == (0, "", "")


def test_order():
    assert [tables.order(values) for values in ([1, 5, 40], [3, 3], [0, 2], [7])] == [
        "q^3.0",
        "q^0.0",
        "",
        "",
    ]


def test_the_growth_table_and_plot(tmp_path, monkeypatch):
    def pretend(entries, *_):
        area = dict.fromkeys(("luts", "flip_flops", "block_rams"), 1)
        return [(e, growth.Result("", "", area | {"luts": e.n}, {}, {}, "", 100)) for e in entries]

    monkeypatch.setattr(growth.designs, "measure", pretend)
    text = growth.report(tmp_path, 1, 4)
    assert "| rate 7/8 | parallel | 4 | [64, 56] | 64 | 1 | 1 | 100 | 16 | 10 |" in text
    assert "| q^3.0 | q^0.0 | q^0.0 | q^0.0 | q^2.0 |" in text
    plot = (tmp_path / growth.PLOT_FILE).read_text()
    assert all(label in plot for label in ("generator matrix", "rate 7/8"))
