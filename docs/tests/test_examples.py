"""The docs' examples. `pycon` and `console` blocks run; `sh` blocks, which are slow, only parse."""

import doctest
import io
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from hermitian_cli.arguments import parse
from hermitian_cli.main import main
from hermitian_hdl.circuit.memory import CONTRACT
from hermitian_interface.kinds.link import LINK_RULES
from hermitian_interface.ports import NUMBERED_RULES

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
PAGES = {path.name: path for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
PLAIN_COMMAND = re.compile(r"hermitian ([\w ,./%=-]+)( > /dev/null)?( \|\| .*)?")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page].read_text("utf-8"), re.M | re.S)


def pages_with(language):
    return [page for page in PAGES if blocks(page, language)]


@pytest.mark.parametrize("page", pages_with("pycon"))
def test_python_examples(page):
    example = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page, page, 0
    )
    failed, attempted = doctest.DocTestRunner().run(example)
    assert failed == 0 < attempted


def in_a_shell(command):
    path = os.environ["PATH"] + os.pathsep + sysconfig.get_path("scripts")
    return subprocess.check_output(
        command, shell=True, env=os.environ | {"PATH": path}, stderr=subprocess.STDOUT, text=True
    )


def in_this_process(line, quiet, otherwise):
    """A new process would spend most of its time on imports."""
    screen = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with redirect_stdout(io.StringIO() if quiet else screen), redirect_stderr(screen):
        status = main(shlex.split(line))
    shown = screen.buffer.getvalue().decode()
    assert not status or otherwise, shown
    return shown + (in_a_shell(f"(exit {status}){otherwise}") if otherwise else "")


@pytest.mark.parametrize("page", pages_with("console"))
def test_console_examples(page, tmp_path, monkeypatch):
    """The tutorial edits the source, so its commands run on a copy, in processes of their own."""
    monkeypatch.chdir(tmp_path)
    edits_source = page == "tutorial.md"
    if edits_source:
        for package in ("model/hermitian", "hdl/hermitian_hdl"):
            shutil.copytree(ROOT / package, package, ignore=shutil.ignore_patterns("__pycache__"))
        monkeypatch.setenv("PYTHONPATH", str(tmp_path / "hdl"), prepend=os.pathsep)
    for step in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, expected = step.partition("\n")
        plain = not edits_source and PLAIN_COMMAND.fullmatch(command)
        output = in_this_process(*plain.groups()) if plain else in_a_shell(command)
        assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), output


@pytest.mark.parametrize("page", pages_with("sh"))
def test_other_commands_exist(page):
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *words = shlex.split(line, comments=True)
        if program == "hermitian":
            assert parse(words).handler
        elif program == "make":
            assert f"\n{words[0]}:" in (ROOT / "Makefile").read_text()
            if words[0] == "regress":
                assert parse(["regress", *"".join(words[1:]).removeprefix("ARGS=").split()]).handler


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", PAGES[page].read_text("utf-8")):
        target = PAGES[page].parent / (file or page)
        headings = re.findall(r"^#+ (.*)", target.read_text("utf-8", "replace"), re.M)
        assert anchor in [
            "",
            *(re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings),
        ]


def test_the_page_on_the_cores_has_the_port_rules():
    listed = re.findall(r"^\d\. (.*)", PAGES["cores.md"].read_text("utf-8"), re.MULTILINE)
    assert listed == [*NUMBERED_RULES.values()]
    for number, rule in LINK_RULES.items():
        assert f"\n{number}. {rule}\n" in PAGES["link.md"].read_text("utf-8")


def test_the_page_on_the_chip_flow_has_the_rams_contract():
    assert "".join(f"- {rule}\n" for rule in CONTRACT) in PAGES["chip-flow.md"].read_text("utf-8")
