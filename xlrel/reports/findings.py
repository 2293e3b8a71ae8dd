"""What only a component table can say: what matters most, and how safe a tested loop is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from ..cells.results import importance_table
from ..cells.values import Grid
from ..components import System
from ..components.sil import INTERVAL_FACTORS, sil_level
from ..errors import ModelError

Result = TypeVar("Result")


class Loop(NamedTuple):
    """A tested table, over a mission. The fields are the JSON's keys."""

    mission: float
    pfd_avg: float
    risk_reduction_factor: float
    sil: int
    pfh: float
    subsystems: dict[str, float]
    """The PFDavg of each alone."""
    pfd_avg_by_interval_factor: dict[float, float]


@dataclass
class Findings:
    components: list[str]
    cut_sets: list[list[str]] = field(default_factory=list)
    ranked_by: tuple[str, float | None] = "U", None
    importance: Grid = field(default_factory=list)
    loops: list[Loop] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        header, *rows = self.importance or [[]]
        ranking = (
            [str(row[0]), *(x if type(x) is float else None for x in row[1:])] for row in rows
        )
        return {
            "components": self.components,
            "cut_sets": self.cut_sets,
            "importance": [dict(zip(map(str.lower, header), row, strict=True)) for row in ranking],
            "missions": [loop._asdict() for loop in self.loops],
        }


def findings(system: System, times: Sequence[float], is_repaired: bool) -> Findings:
    """A system that is not repaired, or is tested, is ranked at the last time."""
    found, is_tested = Findings(system.design.names), system.design.is_tested
    missions = [time for time in times if time > 0]

    def attempt(what: str, solve: Callable[[], Result]) -> Result | None:
        try:
            return solve()
        except ModelError as refusal:
            found.gaps.append(f"{what}: {refusal}")
            return None

    found.cut_sets = attempt("Cut sets", system.cut_sets) or []
    if missions and not is_repaired:
        found.ranked_by = "U_AVG" if is_tested else "U", max(missions)
    if missions or is_repaired:
        ranked = attempt("Importance", lambda: system.importance(*found.ranked_by))
        found.importance = importance_table(ranked) if ranked else []
    elif not is_tested:
        found.gaps.append("Importance: with no cycle of repair, it needs a time. Give -t.")
    if is_tested:
        found.loops = attempt("PFDavg", lambda: [_loop(system, t) for t in missions[:10]]) or []
    return found


def _loop(system: System, mission: float) -> Loop:
    pfd, pfh = system.mean_unavailability(mission), system.mean_failure_frequency(mission)
    sil, others = sil_level(pfd), {}
    for factor in INTERVAL_FACTORS:
        others[factor] = system.with_test_intervals_times(factor).mean_unavailability(mission)
    return Loop(mission, pfd, 1 / pfd, sil, pfh, system.subsystems(mission), others)
