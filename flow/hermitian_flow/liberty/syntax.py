"""A Liberty file as a tree of statements. libparse does the parsing."""

import gzip
import re
import tempfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hermitian_tools.characters import decoded, require_text
from hermitian_tools.tools import ToolError

MOST_BYTES = 1 << 30  # after unpacking
_DEEPEST = 32
_STRING = r'"[^"\\]*(?:\\.[^"\\]*)*"'
_COMMENT = re.compile(rf"{_STRING}|/\*.*?(?:\*/|\Z)|//[^\n]*", re.DOTALL)
# What the format allows and libparse does not: a line break before a statement's next part, and a
# value that has no quotes, such as `clear : !RN ;`.
_LOOSE = re.compile(
    rf"{_STRING}|(?<!\s)(?P<before>\s++)(?=[{{(])|(?P<brace>[{{}}])"
    rf'|(?<=[\s;{{}}])(?P<key>\w+)\s*:\s*(?P<value>{_STRING}|[^\s";{{}}][^";{{}}\n]*)',
    re.DOTALL,
)


@dataclass
class Statement:
    """`kind : value;` or `kind (arguments);` or the group `kind (arguments) { children }`."""

    kind: str
    arguments: list[str] = field(default_factory=list)
    value: str = ""
    children: list["Statement"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.arguments[0] if self.arguments else ""

    def each(self, *kinds: str) -> list["Statement"]:
        return [child for child in self.children if child.kind in kinds]

    def get(self, kind: str, default: str = "") -> str:
        return next((child.value for child in self.each(kind)), default)

    def lines(self) -> Iterator[str]:
        if self.children:
            names = (each if each.isidentifier() else _quoted(each) for each in self.arguments)
            yield f"{self.kind} ({', '.join(names)}) {{"
            yield from (f"  {line}" for child in self.children for line in child.lines())
            yield "}"
        elif self.kind == "values" or self.kind.startswith("index_"):
            yield self.kind + ' ("' + '", "'.join(self.arguments) + '");'
        elif self.arguments:
            yield f"{self.kind} ({', '.join(map(_quoted, self.arguments))});"
        elif self.value:
            yield f"{self.kind} : {_quoted(self.value)};"


def _quoted(text: str) -> str:
    return text if re.fullmatch(r"[a-z_]+|-?\d+(\.\d+)?(e[-+]\d+)?", text) else f'"{text}"'


def _blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as raw:
        file = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
        total = 0
        try:
            while block := file.read(1 << 20):
                if (total := total + len(block)) > MOST_BYTES:
                    raise ValueError(f"{path} holds over {MOST_BYTES:,} bytes, which is the limit")
                yield block
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise ValueError(f"{path} is a damaged gzip file: {error}") from None


def _tidied(text: str, path: Path) -> str:
    """The same statements as libparse likes them, on the same lines, inside one outer group."""
    depth = 0

    def uncommented(found: re.Match[str]) -> str:
        return found[0] if found[0][0] == '"' else " " + "\n" * found[0].count("\n")

    def tightened(found: re.Match[str]) -> str:
        nonlocal depth
        if found["brace"]:
            depth += 1 if found["brace"] == "{" else -1
            if not 0 <= depth <= _DEEPEST:
                fault = "a '}' closes nothing" if depth < 0 else "the groups are nested too deeply"
                line = found.string.count("\n", 0, found.start()) + 1
                raise ValueError(f"{path}, line {line}: {fault}")
        if found["key"]:
            gaps = "\r" * found[0].count("\n", 0, found.start("value") - found.start())
            value = found["value"].strip().strip('"')
            return f'{found["key"]} :{gaps} "{value}"'
        return found[0].replace("\n", "\r") if found["before"] else found[0]

    text = re.sub(r"\\[ \t]*\n", "\r", _COMMENT.sub(uncommented, text.replace("\xa0", " ")))
    text = _LOOSE.sub(tightened, text)
    if depth:
        raise ValueError(f"{path} ends inside a group: it may have been cut short")
    # A line break that was taken out goes back at the end of its statement.
    text = re.sub(r"\r.*", lambda rest: _breaks_last(rest[0]), text)
    return f"file () {{ {text}\n}}\n"


def _breaks_last(text: str) -> str:
    return text.replace("\r", " ") + "\n" * text.count("\r")


def _statement(node: Any, wanted: frozenset[str] | None) -> Statement:
    children = [
        _statement(each, wanted) for each in node.children if not wanted or each.id in wanted
    ]
    value, *arguments = (text.strip('" ') for text in (node.value, *node.args))
    return Statement(node.id, arguments, value, children)


def read(path: Path) -> str:
    return "".join(require_text(decoded(_blocks(path)), path))


def libraries(text: str, path: Path, wanted: frozenset[str] | None = None) -> list[Statement]:
    """The libraries in a file's text, with all their statements, or with the `wanted` kinds."""
    try:
        import libparse
    except ImportError:
        raise ToolError("reading a Liberty file needs `pip install lln-libparse`") from None
    if not re.search(r"\blibrary\s*\(", text):
        raise ValueError(f"{path} is not a Liberty file: it has no library group")
    with tempfile.TemporaryFile("w+", encoding="ascii", errors="replace") as file:
        file.write(_tidied(text, path))
        file.seek(0)
        try:
            parser = libparse.LibertyParser(file)
        except RuntimeError as error:
            line = re.search(r"line (\d+)", str(error))
            where = f", line {line[1]}" if line else ""
            raise ValueError(f"{path}{where}: this is not Liberty syntax") from None
        found = _statement(parser.ast, wanted and wanted | {"library"}).each("library")
    if not found:
        raise ValueError(f"{path} is not a Liberty file: it has no library group")
    return found
