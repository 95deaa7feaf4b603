"""The built wheel, in an environment that has its dependencies but not this checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """The folder of that environment."""
    tmp_path = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    packages = [marker.parent for marker in ROOT.glob("*/hermitian*/py.typed")]
    sources = {
        path.relative_to(package.parent).as_posix()
        for package in packages
        for path in package.rglob("[!.]*.*")
        if "__pycache__" not in path.parts
    }
    assert (len(packages), sources - {*zipfile.ZipFile(wheel).namelist()}) == (9, set())

    home = tmp_path / "env"
    venv.create(home, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", home / "bin/python"]
    pip += ["install", "--no-deps", "--no-index", "--no-compile", wheel]
    subprocess.run(pip, check=True, capture_output=True)
    (installed,) = home.glob("lib/*/site-packages")
    (installed / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return home


def test_the_wheel_works_from_another_folder(home, tmp_path):
    (work := tmp_path / "my work").mkdir()

    def run(program, *arguments):
        return subprocess.check_output([home / "bin" / program, *arguments], cwd=work, text=True)

    where = "from importlib.util import find_spec; print(find_spec('hermitian').origin)"
    assert run("python", "-c", where).startswith(str(home))
    code = ["--q", "2", "--m", "4", "--core", "compact"]
    assert "PASS: 1 tests" in run(
        "hermitian", "regress", *code, "--test", "singular_words", "-o", "r"
    )
    assert os.listdir(work) == ["r"]


@pytest.mark.parametrize(
    ("command", "verdicts"),
    [
        ("python examples/cocotb/own_bench.py", ["TESTS=1 PASS=1"]),
        ("sh examples/ports/run.sh", ["PASS: 3 tests", "wrapper.vcd", "PASS: wrapper"]),
        ("python examples/myhdl/noisy_link.py && iverilog noisy_link.v", ["PASS: 5 messages"]),
        ("sh examples/c_model/run.sh", ["PASS: 4 errors", "PASS: the core's word"]),
    ],
    ids=["cocotb", "ports", "myhdl", "c_model"],
)
def test_the_examples_work_with_it(home, tmp_path, command, verdicts):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    own = {name: value for name, value in os.environ.items() if not name.startswith("PYT")}
    own["PATH"] = f"{home / 'bin'}{os.pathsep}{own['PATH']}"
    done = subprocess.run(
        command, shell=True, cwd=tmp_path, env=own, capture_output=True, text=True
    )
    assert done.returncode == 0, done
    assert [verdict for verdict in verdicts if verdict not in done.stdout] == []
