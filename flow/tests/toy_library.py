"""A small cell library in nanoseconds and picofarads, and a small design to map to it."""

import gzip
import re

VALUES = 'values ("0.2, 0.25, 0.35", "0.3, 0.4, 0.6");'
TABLES = " ".join(
    f"{table} (grid) {{ {VALUES} }}"
    for table in ("cell_rise", "cell_fall", "rise_transition", "fall_transition")
)
HEADING = """library (toy) {
  delay_model : table_lookup;
  time_unit : "1ns";
  capacitive_load_unit (1, pf);
  lu_table_template (grid) {
    variable_1 : input_net_transition;
    variable_2 : total_output_net_capacitance;
    index_1 ("0.1, 0.5");
    index_2 ("0.01, 0.02, 0.04");
  }
""" + "".join(
    f"  {level}_threshold_pct_{edge} : {percent};\n"
    for level, percent in (("input", 50), ("output", 50), ("slew_lower", 20), ("slew_upper", 80))
    for edge in ("rise", "fall")
)


def _input(name, more=""):
    return f"    pin ({name}) {{ direction : input; capacitance : 0.004; {more}}}\n"


def _output(name, function, arcs):
    timing = "".join(f"      timing () {{ {arc} {TABLES} }}\n" for arc in arcs)
    return f'    pin ({name}) {{\n direction : output;\n function : "{function}";\n{timing}    }}\n'


def _cell(name, area, *parts):
    return f"  cell ({name}) {{\n    area : {area};\n{''.join(parts)}  }}\n"


def cell(name, function, area=1, more=""):
    inputs = sorted(set(re.findall(r"\b[A-C]\d?\b", function)))
    arcs = [f'related_pin : "{pin}";' for pin in inputs]
    return _cell(name, area, f"    {more}\n", *map(_input, inputs), _output("Y", function, arcs))


def tie(name, area, **outputs):
    return _cell(name, area, *(_output(pin, value, ()) for pin, value in outputs.items()))


def flop(name="flop", area=6, outputs=(("Q", "IQ"),), **roles):
    """Its clock is K and its data D, and any other input that a role names."""
    roles = {"next_state": "D", "clocked_on": "K"} | roles
    ff = "".join(f' {role} : "{text}";\n' for role, text in roles.items())
    others = sorted(set(re.findall(r"[A-Z]+", " ".join(roles.values()))) - {"D", "K"})
    limits = "".join(f'{e}_constraint (scalar) {{ values ("0.05"); }} ' for e in ("rise", "fall"))
    setup = f'timing () {{ related_pin : "K"; timing_type : setup_rising; {limits}}} '
    pins = [_input("K", "clock : true; "), _input("D", setup), *map(_input, others)]
    arc = 'related_pin : "K"; timing_type : rising_edge;'
    pins += (_output(pin, function, [arc]) for pin, function in outputs)
    return _cell(name, area, f"    ff (IQ, IQN) {{\n{ff}    }}\n", *pins)


GATES = cell("inverter", "!A") + cell("buffer", "A", 2) + cell("nand2", "!(A&B)", 2)
FLOP = flop(clear="!RN")


def library(*more, base=GATES + FLOP):
    return HEADING + base + "".join(more) + "}\n"


def saved(folder, *texts):
    paths = [folder / f"{place}.lib" for place in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return paths


# In reset, `count` is 01.
COUNTER = """module counter(input clk, rst_n, step, output reg [1:0] count, output reg seen);
    always @(posedge clk, negedge rst_n) if (!rst_n) count <= 1; else count <= count + step;
    always @(posedge clk) seen <= &count;
endmodule"""

SAVED = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "windows": lambda text: "\ufeff" + text.replace("\n", "\r\n") + "\x1a",
    "utf-16": lambda text: text.encode("utf-16"),
    "latin-1 comment": lambda text: f"/* 0.18 µm {{ */ // library (x) {{\n{text}".encode("latin-1"),
    "brace below": lambda text: text.replace(") {", ")\n{"),
    "no quotes": lambda text: re.sub(r': "(.*?)";', r": \1 ;", text),
    "all quotes": lambda text: re.sub(r"(cell|pin) \((\w+)\)", r'\1 ("\2")', text),
    "no semicolons": lambda text: text.replace(";\n", "\n"),
    "tight": lambda text: text.replace(" : ", ":").replace(" (", "("),
    "continued": lambda text: text.replace('", "', '", \\ \n "').replace("0.1, ", "0.1, \\\n"),
    "value below": lambda text: text.replace("function : ", "function :\n"),
    "long licence": lambda text: "/*" + "\n" * 10**6 + f"*/ {text}",
    "one line": lambda text: text.replace("\n", " "),
    "picoseconds and femtofarads": lambda text: (
        re.sub(r"\b0\.\d+", lambda number: f"{1000 * float(number[0]):g}", text)
        .replace("1ns", "1ps")
        .replace("(1, pf)", "(1.0,ff)")
    ),
}
