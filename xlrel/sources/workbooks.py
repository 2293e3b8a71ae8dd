"""A model within a workbook, whose formulas are recalculated first."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ..cells.values import Cell, Grid, flatten, is_error
from ..errors import FileError, listing
from ..functions.registry import REGISTRY
from ..hosts.files.evaluation import Evaluation, evaluate
from ..hosts.files.package import Package
from ..hosts.files.references import LAST_COLUMN, LAST_ROW, Address, Area, split_sheet
from ..hosts.files.rewriting import Rewriter, Unsupported
from ..hosts.files.sheets import Sheet
from ..hosts.files.tokens import tokenize
from ..hosts.files.workbook import Workbook
from .locating import filled_area, locate_models


class ModelWorkbook:
    """`sheet` and `cells` (a range, a defined name or a table) narrow the search for the model."""

    def __init__(self, path: Path, sheet: str | None = None, cells: str | None = None) -> None:
        self.book = Workbook(Package.open(path))
        self._sheets = list(self.book.sheets) if sheet is None else [self._sheet_called(sheet)]
        self.evaluation = self._evaluate({})
        results = self.evaluation.results
        self.extents = {at: at.area(len(grid), len(grid[0])) for at, grid in results.items()}
        self._rewriter = Rewriter(self.book, self.extents)
        self.area = self._find() if cells is None else self.resolve(cells)

    def grid(self, inputs: Mapping[Address, Cell] | None = None) -> tuple[Grid, list[str]]:
        """The model's cells, with `inputs` set; and what was not recalculated among them."""
        evaluation = self._evaluate(inputs) if inputs else self.evaluation
        sheet = self._calculated(self.area.sheet, evaluation, inputs or {})
        used = sheet.used_area()
        area = self.area._replace(
            bottom=used.bottom if self.area.bottom == LAST_ROW else self.area.bottom,
            right=used.right if self.area.right == LAST_COLUMN else self.area.right,
        )
        doubts = []
        for address, cause in (evaluation.doubts | evaluation.problems).items():
            if self.book.formulas[address].area.overlaps(area):
                doubts.append(f"{address}: {cause}")
                # A stored value holds only for the inputs that it was saved with.
                if inputs or is_error(sheet.value(address.row, address.column)):
                    raise FileError(doubts[-1])
        return sheet.grid(area), doubts

    def resolve(self, reference: str, sheets: list[str] | None = None) -> Area:
        """A defined name, a table or a range, on the one sheet where it means something."""
        reference = reference.strip().removeprefix("=")
        if reference.casefold() in self.book.tables:
            return self.book.tables[reference.casefold()].area
        spelt, rest = split_sheet(reference)
        chosen = sheets or self._sheets if spelt is None else [self._sheet_called(spelt)]
        found = {self._area_of(rest, Address(sheet, 1, 1)) for sheet in chosen}
        areas = [
            area
            for area in found
            if area and (len(chosen) == 1 or self.book.sheets[area.sheet].rows)
        ]
        if len(areas) > 1:
            raise FileError(f"{reference} could be {listing(sorted(areas))}. Name the sheet too.")
        if not areas:
            names = sorted({name for _, name in self.book.names if not name.startswith("_xl")})
            raise FileError(
                f'"{reference}" is neither a range nor a name in {self.book.package.name}. '
                f"Its names are: {listing(names, 12) or 'none'}."
            )
        return areas[0]

    def _sheet_called(self, name: str) -> str:
        if found := self.book.sheet_called(name.strip()) or self.book.sheet_called(name):
            return found
        sheets = listing(list(self.book.sheets), 12)
        raise FileError(f'{self.book.package.name} has no sheet "{name}". Its sheets are {sheets}.')

    def _evaluate(self, inputs: Mapping[Address, Cell]) -> Evaluation:
        return evaluate(self.book, inputs) if self.book.formulas else Evaluation({}, {})

    def _area_of(self, text: str, cell: Address) -> Area | None:
        try:
            return self._rewriter.area_of(text, cell)
        except Unsupported:
            return None

    def _calculated(
        self, name: str, evaluation: Evaluation, inputs: Mapping[Address, Cell]
    ) -> Sheet:
        sheet = self.book.sheets[name]
        changes: dict[Address, Cell] = {}
        for corner in sheet.formulas.keys() & evaluation.results.keys():
            changes |= dict.fromkeys(sheet.formulas[corner].area.addresses())
        for corner in sheet.formulas.keys() & evaluation.results.keys():
            grid = evaluation.results[corner]
            changes |= zip(
                corner.area(len(grid), len(grid[0])).addresses(), flatten(grid), strict=True
            )
        rows = dict(sheet.rows)
        for address, value in (changes | dict(inputs)).items():
            if address.sheet == name:
                rows[address.row] = rows.get(address.row, {}) | {address.column: value}
        return replace(sheet, rows=dict(sorted(rows.items())))

    def _find(self) -> Area:
        sheets = [self._calculated(name, self.evaluation, {}) for name in self._sheets]
        found = [
            area
            for sheet in sheets
            for area in self._in_formulas(sheet.name) or locate_models(sheet)
        ]
        if len(found) > 1:
            raise FileError(
                f"{self.book.package.name} holds {len(found)} models: {listing(found)}. "
                "Choose one with --sheet or --range."
            )
        filled = [sheet for sheet in sheets if sheet.rows]
        if not found and len(filled) != 1:
            raise FileError(
                f"No model was found in {self.book.package.name}. Name its place with --sheet or "
                "--range, and any fault in it will be shown."
            )
        return found[0] if found else filled_area(filled[0])

    def _in_formulas(self, sheet: str) -> list[Area]:
        """The ranges on this sheet that xlrel formulas take as their model."""
        found = set()
        for address in self.evaluation.calls:
            tokens = [
                t for t in tokenize(self.book.formulas[address].text) if t.kind != "Whitespace"
            ]
            for call, argument, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
                takes = REGISTRY[call.xlrel_function].arguments if call.xlrel_function else ()
                if takes and takes[0].name == "model" and after.kind in ("Sep", "Func"):
                    found.add(self._area_of(argument.text, address))
        return sorted(area for area in found if area and area.sheet == sheet)
