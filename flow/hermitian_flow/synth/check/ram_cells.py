"""The pins of the FPGAs' RAM cells, when one port writes and another reads.

They follow Xilinx's UG473 and UG474, and Lattice's memory guides for the ECP5 and the iCE40.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from hermitian_tools.gates.circuit import Circuit
from hermitian_tools.gates.graph import FALSE, TRUE

# These say what is read before a write, during one or in a reset, none of which a core uses.
_IGNORED = re.compile(r"INIT.*|SRVAL_.|WRITE_?MODE_.|GSR|RESETMODE|ASYNC_RESET_RELEASE")
_PLAIN = {  # the values that any other parameter may have, unless a pinout reads it
    *("", "0", "NONE", "NOREG", "0b000"),
    *("CLKAMUX=CLKA", "CLKBMUX=CLKB", "WCKMUX=WCK", "WREMUX=WRE"),
}
_Settings = dict[str, str]
Pins = dict[str, list[int]]  # the literals on a cell


class Column(NamedTuple):
    """One bit of each word of a RAM cell, as literals of the netlist. An enable includes its clock.

    `word` stands for the bit at `read_at`. A block RAM loads it into its `register` on a `read`.
    """

    write: int
    write_at: list[int]
    write_data: int
    read_at: list[int]
    word: int
    read: int | None = None
    register: int | None = None


class _Cell:
    def __init__(self, netlist: Circuit, pins: Pins, settings: _Settings) -> None:
        self._netlist, self.pins, self.settings = netlist, pins, settings

    def all_of(self, *literals: int) -> int:
        return self._netlist.graph.all_(literals)

    def agreed(self, literals: list[int]) -> int:
        """Their value if they all have the same, and otherwise any."""
        graph, first = self._netlist.graph, literals[0]
        are_same = self.all_of(*(graph.xor(first, each) ^ 1 for each in literals))
        return graph.mux(are_same, graph.leaf(), first)

    def bus(self, name: str) -> list[int]:
        """The ECP5 numbers its pins in their names."""
        return [self.pins[name + str(at)][0] for at in range(18) if name + str(at) in self.pins]

    def one_of(self, column: Column, enables: list[int], data: list[int]) -> Column:
        """The column if the enables choose one of several bits. With two, any value is written."""
        graph, chosen, written = self._netlist.graph, FALSE, data[0]
        place = [FALSE] * (len(enables).bit_length() - 1)
        for number, (enable, bit) in enumerate(zip(enables, data, strict=True)):
            written = graph.mux(enable, written, graph.mux(chosen, bit, graph.leaf()))
            place = [graph.or_(x, enable) if number >> k & 1 else x for k, x in enumerate(place)]
            chosen = graph.or_(chosen, enable)
        write, write_at = graph.and_(column.write, chosen), column.write_at + place
        return column._replace(write=write, write_at=write_at, write_data=written)

    def registered(self, column: Column, read: int, resets: list[int]) -> Column:
        """The column with a register on its output pin. A reset leaves any value there."""
        graph, register = self._netlist.graph, column.word
        word, running = graph.leaf(), self.all_of(*(each ^ 1 for each in resets))
        loaded = graph.mux(read, register, word)
        self._netlist.after[register] = graph.mux(running, graph.leaf(), loaded)
        return column._replace(word=word, read=read, register=register)


def _xilinx_lut_ram(cell: _Cell) -> Iterator[Column]:
    """RAM32M and RAM64M have four memories. All are written at the address that reads the last."""
    pins = cell.pins
    write = cell.all_of(*pins["WCLK"], *pins["WE"])
    for port in "ABCD":
        for data, word in zip(pins.get(f"DI{port}", []), pins.get(f"DO{port}", []), strict=False):
            yield Column(write, pins["ADDRD"], data, pins[f"ADDR{port}"], word)


def _xilinx_one_bit_ram(cell: _Cell) -> Iterator[Column]:
    pins = cell.pins
    write_at, read_at = (pins.get(name) or cell.bus(name) for name in ("A", "DPRA"))
    write = cell.all_of(*pins["WCLK"], *pins["WE"])
    yield Column(write, write_at, pins["D"][0], read_at, pins["DPO"][0])


_XILINX_PORTS = {
    "A": ("CLKARDCLK", "ENARDEN", "WEA", "ADDRARDADDR", "RSTRAMARSTRAM"),
    "B": ("CLKBWRCLK", "ENBWREN", "WEBWE", "ADDRBWRADDR", "RSTRAMB"),
}


def _xilinx_block_ram(cell: _Cell) -> Iterator[Column]:
    """In the mode SDP, a word takes the data pins of both ports. Each ninth bit is a parity pin."""
    pins, settings = cell.pins, cell.settings
    widths = {
        (use, port): int(settings.pop(f"{use}_WIDTH_{port}"))
        for use in ("WRITE", "READ")
        for port in "AB"
    }
    writer, reader = "AB" if widths["WRITE", "A"] else "BA"
    width, is_joined = widths["WRITE", writer], settings.pop("RAM_MODE") == "SDP"
    write_clock, write_enable, bytes_, write_at, _ = (pins[x] for x in _XILINX_PORTS[writer])
    read_clock, read_enable, stray, read_at, resets = (pins[x] for x in _XILINX_PORTS[reader])
    pin_count = len(pins["DIADI"]) * 9 // 8
    is_plain = (widths["READ", reader], widths["WRITE", reader]) == (width, 0) and not any(stray)
    if not is_plain or is_joined != (width > pin_count) or (is_joined and writer == "A"):
        return
    is_cascaded = settings.get("RAM_EXTENSION_A") == settings.get("RAM_EXTENSION_B") == "UPPER"
    if is_cascaded:
        del settings["RAM_EXTENSION_A"], settings["RAM_EXTENSION_B"]
    used = slice(width.bit_length() - 1, 16 if is_cascaded else 15)
    read = cell.all_of(*read_clock, *read_enable)
    if is_joined:
        resets = resets + pins["RSTRAMB"]
    inputs, outputs = ("AB", "AB") if is_joined else (writer, reader)
    # A word of fewer bytes than the port has enables must repeat its own across them.
    bytes_, byte_count = bytes_[: pin_count // 9 * len(inputs)], max(width // 9, 1)
    enables = [cell.agreed(bytes_[at::byte_count]) for at in range(byte_count)]
    for kind, count, per_byte in (("", width - width // 9, 8), ("P", width // 9, 1)):
        data = [x for port in inputs for x in pins.get(f"DI{kind}{port}DI{kind}", [])]
        words = [x for port in outputs for x in pins.get(f"DO{kind}{port}DO{kind}", [])]
        for at, (bit, word) in enumerate(zip(data[:count], words, strict=False)):
            write = cell.all_of(*write_clock, *write_enable, enables[at // per_byte])
            column = Column(write, write_at[used], bit, read_at[used], word)
            yield cell.registered(column, read, resets)


def _ecp5_lut_ram(cell: _Cell) -> Iterator[Column]:
    pins = cell.pins
    write = cell.all_of(*pins["WCK"], *pins["WRE"])
    for data, word in zip(pins["DI"], pins["DO"], strict=True):
        yield Column(write, pins["WAD"], data, pins["RAD"], word)


def _ecp5_block_ram(cell: _Cell) -> Iterator[Column]:
    """A word of 36 bits takes the data pins of both ports. From 18 bits on, the lowest address pins
    enable its bytes."""
    pins = cell.pins
    writer, reader = "BA" if pins["WEA"] == [FALSE] else "AB"
    width, other = (int(cell.settings.pop(f"DATA_WIDTH_{port}")) for port in "AB")
    if width != other or pins[f"WE{reader}"] != [FALSE] or (width, writer) == (36, "B"):
        return
    writing, reading = (
        cell.all_of(*pins[f"CLK{x}"], *pins[f"CE{x}"], *(cs ^ 1 for cs in cell.bus(f"CS{x}")))
        for x in (writer, reader)
    )
    read = cell.all_of(reading, *pins[f"OCE{reader}"])
    write_at, read_at = cell.bus(f"AD{writer}"), cell.bus(f"AD{reader}")
    inputs, outputs = ("AB", "AB") if width == 36 else (writer, reader)
    data = [x for port in inputs for x in cell.bus(f"DI{port}")]
    words = [x for port in outputs for x in cell.bus(f"DO{port}")]
    lowest = width.bit_length() - 1
    for at in range(width):
        write = cell.all_of(writing, *pins[f"WE{writer}"], write_at[at // 9] if width > 9 else TRUE)
        column = Column(write, write_at[lowest:], data[at], read_at[lowest:], words[at])
        yield cell.registered(column, read, pins["RSTA"] + pins["RSTB"])


def _ice40_block_ram(cell: _Cell) -> Iterator[Column]:
    """Mode 0 has 16 bits with a mask. Each further mode has half the pins, and one more address bit
    that chooses among adjacent bits. A write in mode 0 can do that with its mask."""
    pins = cell.pins
    write_mode, mode = (int(cell.settings.pop(name, "0")) for name in ("WRITE_MODE", "READ_MODE"))
    if write_mode not in (0, mode):
        return
    writing = cell.all_of(*pins["WCLK"], *pins["WCLKE"], *pins["WE"])
    read = cell.all_of(*pins["RCLK"], *pins["RCLKE"], *pins["RE"])
    write_at, read_at = pins["WADDR"][: 8 + write_mode], pins["RADDR"][: 8 + mode]
    for first in range(0, 16, 1 << mode):
        at, group = first + (0, 0, 1, 3)[mode], slice(first, first + (1 << mode))
        column = Column(writing, write_at, pins["WDATA"][at], read_at, pins["RDATA"][at])
        if write_mode == 0:
            enables = [mask ^ 1 for mask in pins["MASK"][group]]
            column = cell.one_of(column, enables, pins["WDATA"][group])
        yield cell.registered(column, read, [])


_PINOUTS: dict[str, Callable[[_Cell], Iterator[Column]]] = {
    **dict.fromkeys(("RAM32M", "RAM64M"), _xilinx_lut_ram),
    **dict.fromkeys(("RAM32X1D", "RAM64X1D", "RAM128X1D"), _xilinx_one_bit_ram),
    **dict.fromkeys(("RAMB18E1", "RAMB36E1"), _xilinx_block_ram),
    "TRELLIS_DPR16X4": _ecp5_lut_ram,
    "DP16KD": _ecp5_block_ram,
    "SB_RAM40_4K": _ice40_block_ram,
}


def _settings(cell: Mapping[str, Any]) -> _Settings:
    """Yosys writes a number in binary."""
    given = ((x, y) for x, y in cell["parameters"].items() if not _IGNORED.fullmatch(x))
    return {x: str(int(y, 2)) if re.fullmatch("[01]+", y) else y.strip() for x, y in given}


def join_cascades(cells: dict[str, Any]) -> None:
    """Two cascaded RAMB36E1 with the same inputs are one RAM of twice the depth. The lower is taken
    out of `cells`. If there is no such cell, the upper is left with a setting that is not known."""
    lowers = {
        str(cell["connections"].get("CASCADEOUTA")): name
        for name, cell in cells.items()
        if cell["parameters"].get("RAM_EXTENSION_A") == "LOWER"
    }
    for upper in [x for x in cells.values() if x["parameters"].get("RAM_EXTENSION_A") == "UPPER"]:
        name = lowers.get(str(upper["connections"].get("CASCADEINA")))
        pins = {x.replace("DEIN", "DEOUT"): y for x, y in upper["connections"].items()}
        pins = {pin: bits for pin, bits in pins.items() if not pin.startswith("DO")}
        settings = _settings(upper) | {"RAM_EXTENSION_A": "LOWER", "RAM_EXTENSION_B": "LOWER"}
        if name and (cells[name]["connections"], _settings(cells[name])) == (pins, settings):
            del cells[name]
        else:
            upper["parameters"]["RAM_EXTENSION_A"] = "BROKEN"


def columns(cell: Mapping[str, Any], pins: Pins, netlist: Circuit) -> list[Column]:
    """There are none if the cell is of another type, or is set up in another way."""
    settings = _settings(cell)
    try:
        found = [*_PINOUTS[cell["type"]](_Cell(netlist, pins, settings))]
    except (KeyError, IndexError):
        return []
    is_plain = all(_PLAIN & {value, f"{name}={value}"} for name, value in settings.items())
    return found if is_plain else []
