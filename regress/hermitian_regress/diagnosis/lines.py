"""The line of Verilog that drives a signal, found by its shape in an export."""

import re
from collections.abc import Mapping

_MOST_QUOTED = 140


def _module(sources: Mapping[str, str], name: str) -> tuple[str, str, int] | None:
    """Its file, that file's text up to its end with comments blanked out, and where it starts."""
    for file, text in sources.items():
        code = re.sub(r"//.*|/\*[\s\S]*?\*/", lambda m: re.sub(".", " ", m[0]), text)
        if found := re.search(rf"\bmodule\s+{name}\b[\s\S]*?\bendmodule\b", code):
            return file, code[: found.end()], found.start()
    return None


def driver(sources: Mapping[str, str], top: str, path: str, *, is_input: bool) -> str | None:
    """As "FILE:LINE: statement". For an input it is the connection to that port."""
    *instances, name = path.split(".")
    module, start = _module(sources, top), 0
    for at, instance in enumerate(instances, start=1):
        found = module and re.compile(rf"(\w+)\s+{instance}\s*\(").search(module[1], module[2])
        if not found:
            return None
        if is_input and at == len(instances):
            start = found.end()
        else:
            module = _module(sources, found[1])
    if module is None:
        return None
    file, code, begin = module
    assigned = rf"(?:assign\s+)?(?<![\w.]){name}\s*(?:\[[^]]*]\s*)?<?=(?!=)[^;]*;"
    connected = rf"\.{name}\s*\([^;\n]*" if is_input else rf"\.\w+\s*\(\s*{name}\s*\)"
    # A register's last assignment is the one outside its reset.
    statements = [] if is_input else [*re.compile(assigned).finditer(code, begin)][-1:]
    for found in [*statements, *re.compile(connected).finditer(code, start or begin)]:
        quoted = " ".join(found[0].split())
        quoted = quoted if len(quoted) <= _MOST_QUOTED else f"{quoted[:_MOST_QUOTED]} ..."
        return f"{file}:{code.count(chr(10), 0, found.start()) + 1}: {quoted}"
    return None
