"""Whatever two cores are called, their exports keep apart, and a name is never a directive."""

import re
from itertools import combinations
from pathlib import Path

import pytest

from hermitian import HermitianCode
from hermitian_flow import name_clashes
from hermitian_flow.export import Export
from hermitian_hdl import BARE_CORES, Design

pytestmark = pytest.mark.slow

SMALL = "export --q 2 --k 1 --n 4 --core syndrome -o ."
CODE = HermitianCode(2, m=4)
DIRECTIVE = re.compile(
    r"(?i)verilator|synopsys|synthesis|pragma|cadence|ambit|exemplar|altera|xilinx|synplify|vcs"
    r"|spyglass|coverage|lint|slang|surelint|psl|sva|0in|rtl_synthesis|translate|\$s\b"
)


def modules(text):
    return set(re.findall(r"(?m)^module (\w+)", text))


def contents():
    return {path.name: path.read_bytes() for path in Path().glob("[!.]*")}


def test_cores_whose_names_continue_each_other_share_no_module(hermitian, tool):
    names = ["fec", "fec_", "fec_intake", "fec__intake", "fec_in"]
    for name in (*names, "fec"):
        assert hermitian(f"{SMALL} --name {name}")[::2] == (0, "")
    found = [modules(Path(f"{name}.v").read_text()) for name in names]
    assert all(len(one) > 3 and not one & other for one, other in combinations(found, 2))
    files = " ".join(f"{name}.v {name}_tb.v {name}_assertions.sv" for name in names)
    assert tool(f"iverilog -g2012 -DHERMITIAN_NO_BIND -o sim {files}").status == 0


def test_no_core_can_take_the_name_of_anothers_part():
    parts = modules(Design(CODE, "syndrome", "fec").verilog) - {"fec"}
    assert parts
    for name in (*parts, "_".join(min(parts).split("_")[:2])):
        with pytest.raises(ValueError, match=r"kept for the modules inside a core named fec$"):
            Design(CODE, name=name)


@pytest.mark.parametrize(
    ("ending", "order"), [("_tb", 1), ("_assertions", -1), ("_pkg", 1), ("_librelane", -1)]
)
def test_a_core_named_as_anothers_bench_or_package_needs_its_own_folder(hermitian, ending, order):
    first, second = ["fec", f"fec{ending}"][::order]
    assert hermitian(f"{SMALL} --name {first}").status == 0
    before = contents()
    assert hermitian(f"{SMALL} --name {second}").refused(f"the core {first}", "another name")
    assert contents() == before


def test_a_netlist_and_a_core_of_its_name_do_not_replace_each_other(hermitian):
    Path("fec_asic_report.json").write_text('{"format": 1, "name": "fec"}')
    Path("fec_netlist.v").touch()
    Path("fec_other.json").write_text("[")
    assert hermitian(f"{SMALL} --name fec_netlist").refused("fec_netlist.v", "the core fec;")
    assert hermitian(f"{SMALL} --name fec_cells").status == 0
    name_clashes.check_files("fec", ["fec_netlist.v", "fec_other.json"], Path())
    with pytest.raises(FileExistsError, match="a file of the core fec_cells"):
        name_clashes.check_files("fec", ["fec_cells.v"], Path())


def directives(text, name):
    """Tools look at a comment's first word, and some at its second."""
    comments = re.findall(r"(?m)(?://|/\*|^ *--|^ *#)\s*(.*)", text)
    return {
        comment
        for comment in comments
        if DIRECTIVE.match(comment) or any(name[-9:] in word for word in comment.split()[:2])
    }


@pytest.mark.parametrize("core", BARE_CORES)
def test_the_only_directives_are_the_waivers(core):
    name = "verilator_" * 10  # however a comment broke this name, a line would start with it
    files = Export(Design(CODE, core, name)).files
    texts = (text for file, text in files.items() if not file.endswith((".c", ".h")))
    found = {line for text in texts for line in directives(text, name)}
    assert found == {"verilator lint_off DECLFILENAME", "verilator lint_on DECLFILENAME"}


def test_a_directive_would_be_noticed():
    assert len(directives("// Synopsys x\n-- core translate_off\n/* a b */", "translate_off")) == 2
