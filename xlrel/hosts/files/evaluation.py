"""A workbook's recalculated values, and the cause wherever there is no trustworthy one."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...cells.values import Cell, ErrorValue, Grid
from ...errors import BAD_INPUT, listing
from .dependents import dependents
from .engine import Engine
from .references import Address, Area
from .workbook import Workbook


@dataclass(frozen=True)
class Evaluation:
    results: dict[Address, Grid]
    """Each formula's result. A formula that keeps its stored value has none."""
    calls: dict[Address, list[str]]
    """The xlrel functions that a formula calls, where it calls any."""
    problems: dict[Address, str] = field(default_factory=dict)
    doubts: dict[Address, str] = field(default_factory=dict)
    """Formulas that rest on a cell which was not recalculated."""
    reads: dict[Address, list[Area]] = field(default_factory=dict)


def evaluate(book: Workbook, inputs: Mapping[Address, Cell] | None = None) -> Evaluation:
    engine = Engine(book, inputs or {})
    engine.run()
    results = dict(engine.results)
    problems = {address: " ".join(causes) for address, causes in engine.refusals.items()}
    valueless = {}
    for address, reason in engine.unsupported.items():
        stored = book.sheets[address.sheet].value(address.row, address.column)
        outcome = "It has no stored value" if stored is None else "It keeps its stored value"
        problems[address] = f"Not recalculated: {reason}. {outcome}."
        if stored is None:
            valueless[address] = ErrorValue("#NAME?")
    for address in engine.circular:
        problems[address] = f"A circular reference, which involves {listing(engine.circular)}."
        valueless[address] = ErrorValue(BAD_INPUT)

    reads = {address: rewritten.reads for address, rewritten in engine.rewritten.items()}
    kept = {address: book.formulas[address].area for address in engine.unsupported}
    doubts = {
        address: f"It rests on the stored value of {origin}, which was not recalculated."
        for address, origin in dependents(kept, reads, engine.extents).items()
    }
    # IFERROR would otherwise turn the missing value into a number.
    origins = {address: engine.extents.get(address, address.area()) for address in valueless}
    for address, origin in dependents(origins, reads, engine.extents).items():
        if address in results:
            results[address] = [[valueless[origin]]]
            doubts[address] = f"It rests on {origin}, which has no value. {problems[origin]}"
            problems.pop(address, None)
    results |= {address: [[error]] for address, error in valueless.items()}

    calls = {address: r.functions for address, r in engine.rewritten.items() if r.functions}
    problems |= {address: doubt for address, doubt in doubts.items() if address in calls}
    return Evaluation(results, calls, problems, doubts, reads)
