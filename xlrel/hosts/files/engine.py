"""Runs a workbook's formulas on the formualizer engine.

Arrays are spilt here and not by the engine, which stops at 10,000 cells and ignores the range
of a fixed array. Each formula hands its result to `XLREL.RESULT`, and each further cell of an
array gets a formula that depends on the first. The engine still settles the order and finds cycles.
"""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

import formualizer

from ...cells.values import Cell, ErrorValue, Grid, as_grid
from ...errors import BAD_INPUT, NOT_AVAILABLE, FileError, ModelError
from ...functions.registry import REGISTRY, forget_refusals, record_refusal
from ..calls import attempt
from .native import CIRCULAR, NOT_IMPLEMENTED, SUPPLIED, from_engine, result_to_engine, to_engine
from .references import LAST_COLUMN, LAST_ROW, Address, Area, cell_name
from .rewriting import CALL, FIRST, LEFT_OUT, Rewriter, Rewritten, Unsupported
from .sheets import Kind, Sheet
from .workbook import Workbook

SPILL = ErrorValue("#SPILL!")
MOST_ARRAY_CELLS = 2_000_000
# A pass is needed for each array whose size depends on another array.
_MOST_PASSES = 100


class Engine:
    """`inputs` replaces the contents of some cells."""

    def __init__(self, book: Workbook, inputs: Mapping[Address, Cell]) -> None:
        self._book = book
        self._inputs = inputs
        self._sites = [address for address in book.formulas if address not in inputs]
        self.results: dict[Address, Grid] = {}
        self.extents: dict[Address, Area] = {}
        self.rewritten: dict[Address, Rewritten] = {}
        self.unsupported: dict[Address, str] = {}
        self.refusals: dict[Address, list[str]] = {}
        self.circular: list[Address] = []
        self._obstacles: dict[Address, str] = {}
        self._owners: dict[Address, Address] = {}
        self._refused: dict[Address, list[tuple[str, ModelError]]] = {}
        self._pending: dict[int, list[tuple[str, ModelError]]] = {}
        self._stale = {
            cell
            for address in self._sites
            for cell in book.formulas[address].area.addresses()
            if cell not in book.formulas
        }
        self._rewriter = Rewriter(book, self.extents)
        self._engine = self._new_engine()

    def run(self) -> None:
        for sheet in self._book.sheets.values():
            self._load_values(sheet)
        for address, value in self._inputs.items():
            self._engine.set_value(*address, to_engine(value))
        for address in self._stale:
            self._engine.set_value(*address, None)
        for site in range(len(self._sites)):
            self._load_formula(site)
        self._settle()
        self._replay_refusals()
        self.circular = [
            address
            for address in self._sites
            if from_engine(self._engine.get_value(*address)) is CIRCULAR
        ]
        for address in set(self._sites) - {*self.results, *self.unsupported, *self.circular}:
            # The engine drops such a formula before it reaches XLREL.RESULT.
            self.unsupported[address] = "it uses a name that is not defined, or cannot be evaluated"
        for address, refused in self._refused.items():
            if refused and address not in self.unsupported:
                self.refusals[address] = list(dict.fromkeys(str(error) for _, error in refused))
        for address, obstacle in self._obstacles.items():
            self.results[address] = [[SPILL]]
            self.refusals[address] = [obstacle]

    def _new_engine(self) -> formualizer.Workbook:
        settings = formualizer.EvaluationConfig()
        settings.enable_parallel = False
        settings.cycle_detection = "runtime"
        settings.date_system = "1904" if self._book.dates_from_1904 else "1900"
        config = formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)
        engine = formualizer.Workbook(config=config)
        engine.set_temporal_egress("serial")
        ours = {
            CALL: self._call,
            FIRST: lambda value: value[0][0] if isinstance(value, list) else value,
            "XLREL.RESULT": self._result,
            "XLREL.PART": self._part,
        }
        for name, function in (SUPPLIED | ours).items():
            engine.register_function(name, function, allow_override_builtin=True)
        for name in self._book.sheets:
            engine.add_sheet(name)
        return engine

    def _load_values(self, sheet: Sheet) -> None:
        """In blocks of rows that fill the same columns, since a call per cell is slow."""
        shapes = ((row - n, tuple(cells), row) for n, (row, cells) in enumerate(sheet.rows.items()))
        for (_, columns), block in groupby(shapes, key=lambda shape: shape[:2]):
            rows = [row for _, _, row in block]
            for _, run in groupby(enumerate(columns), key=lambda pair: pair[1] - pair[0]):
                chosen = [column for _, column in run]
                values = [[to_engine(sheet.rows[row][c]) for c in chosen] for row in rows]
                self._engine.set_values_batch(sheet.name, rows[0], chosen[0], values)

    def _load_formula(self, site: int) -> None:
        address = self._sites[site]
        formula = self._book.formulas[address]
        try:
            if formula.kind is Kind.DATA_TABLE:
                raise Unsupported("the formula engine lacks data tables")
            rewritten = self.rewritten[address] = self._rewriter.rewrite(
                formula.text, address, site
            )
            formualizer.parse(f"={rewritten.text}")
            self._engine.set_formula(*address, f"=XLREL.RESULT({site},({rewritten.text}))")
        except Unsupported as reason:
            self._keep_stored(address, str(reason))
        except (formualizer.ParserError, formualizer.TokenizerError):
            self._keep_stored(address, "its formula cannot be parsed")

    def _keep_stored(self, address: Address, reason: str) -> None:
        self.unsupported[address] = reason
        self.results.pop(address, None)
        sheet = self._book.sheets[address.sheet]
        for cell in self._book.formulas[address].area.addresses():
            stored = sheet.value(cell.row, cell.column)
            self._stale.discard(cell)
            self._engine.set_value(
                *cell, to_engine(ErrorValue("#NAME?") if stored is None else stored)
            )

    def _settle(self) -> None:
        for _ in range(_MOST_PASSES):
            try:
                self._engine.evaluate_all()
            except Exception as error:
                raise FileError(
                    f"The formula engine cannot recalculate {self._book.package.name}: {error}"
                ) from None
            changed = {at for site, at in enumerate(self._sites) if self._review(site)}
            if not changed:
                return
            for site, address in enumerate(self._sites):
                if address in self.results and changed & set(self.rewritten[address].spills_read):
                    self._load_formula(site)
        raise FileError(f"The size of the array in {min(changed)} does not settle.")

    def _review(self, site: int) -> bool:
        """Gives a result the cells that it needs. True where anything changed."""
        address = self._sites[site]
        grid = self.results.get(address)
        if grid is None:
            return False
        wanted = address.area(len(grid), len(grid[0]))
        if reason := self._distrust(address, wanted, grid):
            self._keep_stored(address, reason)
            return True
        was_blocked = self._obstacles.pop(address, None) is not None
        if obstacle := wanted.size > 1 and self._obstacle(wanted):
            self._obstacles[address] = f"The result needs {wanted.cells}, but {obstacle}."
            wanted = address.area()
        held = self.extents.get(address, address.area())
        if wanted == held and was_blocked == bool(obstacle):
            return False
        self._move_parts(site, held, wanted)
        if was_blocked != bool(obstacle):
            self._load_formula(site)
        return True

    def _distrust(self, address: Address, wanted: Area, grid: Grid) -> str | None:
        if any(cell is NOT_IMPLEMENTED for row in grid for cell in row):
            return "the formula engine lacks something that its formula uses"
        plain = self._book.formulas[address].kind in (Kind.PLAIN, Kind.SHARED)
        saved = self._book.sheets[address.sheet].value(address.row, address.column) is not None
        if wanted.size > 1 and plain and saved and not self.rewritten[address].functions:
            return "it takes one value from a range, and the formula engine lacks that (use INDEX)"
        return None

    def _obstacle(self, wanted: Area) -> str | None:
        sheet, anchor = self._book.sheets[wanted.sheet], wanted.corner
        if wanted == self.extents.get(anchor):
            return None
        if wanted.bottom > LAST_ROW or wanted.right > LAST_COLUMN:
            return "the sheet ends before that"
        if wanted.size + len(self._owners) > MOST_ARRAY_CELLS:
            return f"a workbook's arrays are limited to {MOST_ARRAY_CELLS:,} cells in all"
        if any(
            map(wanted.overlaps, [*sheet.merged, *(t.area for t in self._book.tables.values())])
        ):
            return "merged cells or a table are in the way"
        for cell in wanted.addresses():
            filled = cell not in self._stale and sheet.value(cell.row, cell.column) is not None
            taken = cell in sheet.formulas or self._owners.get(cell, anchor) != anchor
            if cell != anchor and (filled or taken):
                return f"{cell_name(cell.row, cell.column)} is not empty. Clear it"
        return None

    def _move_parts(self, site: int, held: Area, wanted: Area) -> None:
        anchor = wanted.corner
        for cell in held.addresses():
            if self._owners.pop(cell, None):
                self._engine.set_value(*cell, None)
        first = cell_name(anchor.row, anchor.column)
        for cell in wanted.addresses():
            if cell != anchor:
                self._owners[cell] = anchor
                offsets = f"{cell.row - anchor.row},{cell.column - anchor.column}"
                self._engine.set_formula(*cell, f"=XLREL.PART({site},{offsets},{first})")
        self.extents[anchor] = wanted

    def _replay_refusals(self) -> None:
        """Early passes see arrays half filled, so XLREL_ERRORS is given the final refusals only."""
        forget_refusals()
        for address in self._sites:
            for name, refusal in self._refused.get(address, ()):
                record_refusal(name, refusal)
        volatile = [
            site
            for site, address in enumerate(self._sites)
            if address in self.results
            and any(REGISTRY[name].volatile for name in self.rewritten[address].functions)
        ]
        for site in volatile:
            self._load_formula(site)
        if volatile:
            self._settle()

    def _call(self, site: float, name: str, *arguments: Any) -> Any:
        given = [None if argument == LEFT_OUT else from_engine(argument) for argument in arguments]
        outcome = attempt(name, given)
        if isinstance(outcome, ModelError):
            self._pending.setdefault(int(site), []).append((name, outcome))
            return to_engine(ErrorValue(outcome.code))
        return result_to_engine(outcome)

    def _result(self, site: float, value: Any) -> Any:
        address = self._sites[int(site)]
        formula = self._book.formulas[address]
        grid = [[0.0 if c is None else c for c in row] for row in as_grid(from_engine(value))]
        if formula.kind is Kind.FIXED_ARRAY:
            grid = _fitted(grid, *formula.area.shape)
        self.results[address] = grid
        self._refused[address] = self._pending.pop(int(site), [])
        return to_engine(SPILL if address in self._obstacles else grid[0][0])

    def _part(self, site: float, row: float, column: float, _anchor: Any) -> Any:
        try:
            return to_engine(self.results[self._sites[int(site)]][int(row)][int(column)])
        except LookupError:
            return to_engine(ErrorValue(BAD_INPUT))


def _fitted(grid: Grid, height: int, width: int) -> Grid:
    """As Excel fills a fixed array: one row or column repeats, and the rest is #N/A."""
    gap = ErrorValue(NOT_AVAILABLE)
    rows = [(row * width if len(row) == 1 else [*row, *[gap] * width])[:width] for row in grid]
    return (rows * height if len(rows) == 1 else rows + [[gap] * width] * height)[:height]
