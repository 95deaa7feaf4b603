"""The Verilog under test: a fresh conversion, or the user's own files."""

import codecs
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from hermitian_hdl import Design
from hermitian_regress import folders, simulators, tools
from hermitian_testbench.layout import Layout

Sources = dict[str, str]  # the text of each file, by a plain name that is safe in a tool's script


def converted(design: Design) -> Sources:
    return {f"{design.module}.v": design.verilog}


def write(sources: Mapping[str, str], folder: Path) -> tuple[str, ...]:
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in sources.items():
        (folder / name).write_text(text, "utf-8")
    return tuple(sources)


def _read(path: Path) -> str:
    data = path.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return re.sub(r"\r\n?", "\n", data.decode("utf-16" if wide else "utf-8-sig", "replace"))


def _ports(compiled: str, top: str) -> dict[str, tuple[str, int]]:
    """The top module's ports, as Icarus lists them in its compiled file."""
    scope = re.split(rf'\.scope module, "{top}" "{top}" \d+ \d+;', compiled)[1].split(".scope")[0]
    found = re.findall(r'\.port_info \d+ /(\w+) (\d+) "(.*)";', scope)
    return {name: (direction.lower(), int(width)) for direction, width, name in found}


def _port_fault(found: Mapping[str, tuple[str, int]], layout: Layout) -> str | None:
    for name, (direction, width) in layout.ports.items():
        if name not in found:
            other = {"rst": ("rst_n", "async-low"), "rst_n": ("rst", "sync")}.get(name)
            hint = (
                f"; for {other[0]}, use --reset {other[1]}" if other and other[0] in found else ""
            )
            return f"has no port {name}{hint}"
        if found[name] != (direction, width):
            return (
                f"has port {name} as a {found[name][1]}-bit {found[name][0]}, "
                f"but this core and code need a {width}-bit {direction}"
            )
    extra = [name for name in found if name not in layout.ports and found[name][0] != "output"]
    return f"has an input port {extra[0]} that nothing would drive" if extra else None


def load(paths: Sequence[Path], design: Design) -> Sources:
    """Read Verilog that stands in for `design`, and check that it compiles and has its ports."""
    plain = [re.sub(r"[^A-Za-z0-9_]", "_", path.stem)[:100] for path in paths]
    names = [f"user{at}_{stem}.v" for at, stem in enumerate(plain)]
    sources = {name: _read(path) for name, path in zip(names, paths, strict=True)}
    top = design.module
    with folders.scratch() as folder:
        try:
            simulators.compile_in_icarus(folder, write(sources, folder), top)
        except simulators.CompileError as error:
            message = str(error)
            if "Unable to find the root module" in message:
                modules = re.findall(r"^\s*module\s+(\w+)", "\n".join(sources.values()), re.M)
                listed = ", ".join(modules[:5]) or "none"
                message = f"{names[0]} has no module {top}; its modules are: {listed}"
            for name, path in zip(names, paths, strict=True):
                message = message.replace(name, str(path))
            raise tools.ToolError(message) from None
        found = _ports((folder / "sim.vvp").read_text("utf-8", "replace"), top)
    fault = _port_fault(found, Layout.from_manifest(design.manifest))
    if fault:
        raise ValueError(f"module {top} in {paths[0]} {fault}")
    return sources
