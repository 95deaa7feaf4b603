"""The built wheel, in an environment that has its dependencies but not this checkout."""

import os
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]


def test_the_wheel_works_from_another_folder(tmp_path):
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    assert sum(name.endswith("/py.typed") for name in zipfile.ZipFile(wheel).namelist()) == 9

    home, work = tmp_path / "env", tmp_path / "my work"
    venv.create(home, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", home / "bin/python"]
    subprocess.run(
        [*pip, "install", "--no-deps", "--no-index", wheel], check=True, capture_output=True
    )
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    work.mkdir()

    def run(program, *arguments):
        return subprocess.check_output([home / "bin" / program, *arguments], cwd=work, text=True)

    assert run("python", "-c", "import hermitian; print(hermitian.__file__)").startswith(str(home))
    code = ["--q", "2", "--m", "4", "--core", "compact"]
    assert "PASS: 1 tests" in run(
        "hermitian", "regress", *code, "--test", "singular_words", "-o", "r"
    )
    assert ".vcd" in run("hermitian", "waves", *code, "-o", "w")
    assert "README.md" in run("hermitian", "export", *code, "-o", "e")
    assert sorted(os.listdir(work)) == ["e", "r", "w"]
