"""What was read from a range: the process, and how the range was understood."""

from dataclasses import dataclass

from ..model.process import Process
from ..solvers.arrays import Flags


@dataclass(frozen=True, eq=False)
class Reading:
    process: Process
    layout: str
    first: int = 0
    """The state to start in where no start is given."""
    marked: Flags | None = None
    """The states that the range itself marks as failed."""
    is_list: bool = False
    notes: tuple[str, ...] = ()
