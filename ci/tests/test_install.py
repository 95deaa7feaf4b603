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
    packages = [marker.parent for marker in ROOT.glob("*/hermitian*/py.typed")]
    sources = {
        path.relative_to(package.parent).as_posix()
        for package in packages
        for path in package.rglob("[!.]*.*")
        if "__pycache__" not in path.parts
    }
    assert (len(packages), sources - {*zipfile.ZipFile(wheel).namelist()}) == (9, set())

    home, work = tmp_path / "env", tmp_path / "my work"
    venv.create(home, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", home / "bin/python"]
    pip += ["install", "--no-deps", "--no-index", "--no-compile", wheel]
    subprocess.run(pip, check=True, capture_output=True)
    (installed,) = home.glob("lib/*/site-packages")
    (installed / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    work.mkdir()

    def run(program, *arguments):
        return subprocess.check_output([home / "bin" / program, *arguments], cwd=work, text=True)

    where = "from importlib.util import find_spec; print(find_spec('hermitian').origin)"
    assert run("python", "-c", where).startswith(str(home))
    code = ["--q", "2", "--m", "4", "--core", "compact"]
    assert "PASS: 1 tests" in run(
        "hermitian", "regress", *code, "--test", "singular_words", "-o", "r"
    )
    assert os.listdir(work) == ["r"]
