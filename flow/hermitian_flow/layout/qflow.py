"""A qflow project, run one stage at a time."""

import re
import shutil
from pathlib import Path

from hermitian_flow.layout.geometry import points
from hermitian_flow.synth.asic import OSU018
from hermitian_tools import tools

# qflow pastes a module's name into shell scripts and file names, so it only ever sees this one.
TOP = "top"
FILLER = "FILL"
TECHNOLOGY = OSU018.parent
_LOGS = {"synthesize": "synth", "backanno": "post_sta"}  # any other has its stage's name
_SETTINGS = 'set nobuffers = 1\nset graywolf_options = "-n"\n'
# qrouter's clean-up can drop a via and leave a net open. Its last two passes take most of its time,
# and gain no clock rate. Both are left out.
_ROUTING = rf"proc qrouter::cleanup args {{}}\nqrouter::standard_route {TOP}_route.def false true"
_MOST_OVERLAPPED = 35  # half a via's pad and half a wire, in the DEF's hundredths of a micron
_PITCH = 80
_JOINT = re.compile(r"metal1 (\(.*\)) M2_M1\s+NEW metal2 (?=(\( \d+ \d+ \)))")


def bridged(text: str) -> str:
    """The DEF, cured of a fault of qrouter's that opens about one net in 20,000.

    To reach a pin that is off its grid, the router shifts a wire and the via at its end, but starts
    the next wire on the grid. If the two no longer overlap, that wire is begun at the via.
    """

    def bridge(joint: re.Match[str]) -> str:
        (x, y), (next_x, next_y) = points(joint[1])[-1], points(joint[2])[0]
        nearer, farther = sorted((abs(x - next_x), abs(y - next_y)))
        is_gap = nearer == 0 and _MOST_OVERLAPPED < farther < _PITCH
        return f"{joint[0]}( {x:.0f} {y:.0f} ) " if is_gap else joint[0]

    return _JOINT.sub(bridge, text)


class Project:
    def __init__(self, root: Path, netlist: str, seed: int, density: float) -> None:
        self._root = root
        for part in ("source", "synthesis", "layout", "log"):
            (self._root / part).mkdir(parents=True)
        (self._root / "source" / f"{TOP}.v").write_text(netlist)
        spacing = f"set initial_density = {density:.2f}\n" if density < 1 else ""
        (self._root / "project_vars.sh").write_text(_SETTINGS + spacing)
        placer = (TECHNOLOGY / "osu018.par").read_text("utf-8")
        placer = re.sub(r"(\*random.seed\s*:).*", rf"\1 {seed}", placer)
        (self._root / "layout" / f"{TOP}.par").write_text(placer, "utf-8")

    def run(self, stage: str, *, may_fail: bool = False) -> str:
        """The stage's log. A check that finds errors counts as failed, and still has a log."""
        log = self._root / "log" / f"{_LOGS.get(stage, stage)}.log"
        command = ["qflow", "-T", "osu018", stage, TOP]
        status, output = tools.run(command, self._root, f"{stage}.out")
        if not may_fail and (status or not log.exists()):
            raise tools.ToolError(f"qflow {stage} failed: {tools.first_error(output)}")
        return log.read_text("utf-8", errors="replace") if log.exists() else ""

    def route(self) -> str:
        """The placing stage has written the router's script."""
        script = self._root / "layout" / f"{TOP}.cfg"
        script.write_text(re.sub(r"qrouter::standard_route.*", _ROUTING, script.read_text()))
        log = self.run("route")
        script.with_suffix(".def").write_text(bridged(self.layout), "utf-8")
        return log

    def copy_logs(self, folder: Path) -> None:
        for log in (self._root / "log").glob("*.log"):
            shutil.copyfile(log, folder / f"qflow_{log.name}")
        if (comparison := self._root / "layout" / "comp.out").exists():
            shutil.copyfile(comparison, folder / "qflow_lvs_details.log")

    @property
    def netlist(self) -> str:
        return (self._root / "synthesis" / f"{TOP}.rtlnopwr.v").read_text("utf-8")

    @property
    def layout(self) -> str:
        """The DEF file."""
        return (self._root / "layout" / f"{TOP}.def").read_text("utf-8")

    def version(self) -> str:
        output = tools.run(["qflow", "-v"], self._root, "version.out")[1]
        return ".".join(re.findall(r"\d+", output))
