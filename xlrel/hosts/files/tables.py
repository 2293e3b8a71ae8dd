"""Excel tables, and the cells that a reference such as Rates[[#All],[From]:[Rate]] means."""

import re
from dataclasses import dataclass

from .package import Element
from .references import Address, Area, parse_area
from .sheets import unescaped

_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]", re.DOTALL)


@dataclass(frozen=True)
class Table:
    name: str
    area: Area
    columns: tuple[str, ...]
    header_rows: int
    total_rows: int

    @classmethod
    def read(cls, root: Element, sheet: str) -> "Table":
        area = parse_area(root.get("ref", ""), sheet)
        if area is None:
            raise ValueError("a table has no range")
        columns = root.iterfind("{*}tableColumns/{*}tableColumn")
        return cls(
            root.get("displayName") or root.get("name") or "",
            area,
            tuple(unescaped(column.get("name", "")).casefold() for column in columns),
            int(root.get("headerRowCount", "1")),
            int(root.get("totalsRowCount", "0")),
        )

    def select(self, specifier: str, caller: Address) -> Area | None:
        """None where the table has no such rows or columns."""
        items = [item for item in _ITEM.findall(specifier) if item]
        if specifier.startswith("[@"):
            items = ["#This Row", *filter(None, (item.removeprefix("@") for item in items))]
        top, bottom = self.area.top + self.header_rows, self.area.bottom - self.total_rows
        spans = {
            "#all": (self.area.top, self.area.bottom),
            "#data": (top, bottom),
            "#headers": (self.area.top, top - 1),
            "#totals": (bottom + 1, self.area.bottom),
            "#this row": (max(caller.row, top), min(caller.row, bottom)),
        }
        rows = [spans[item.lower()] for item in items if item.lower() in spans] or [(top, bottom)]
        names = [re.sub("'(.)", r"\1", i).casefold() for i in items if i.lower() not in spans]
        first, last = min(row[0] for row in rows), max(row[1] for row in rows)
        if first > last or any(name not in self.columns for name in names):
            return None
        columns = [self.area.left + self.columns.index(name) for name in names]
        columns = columns or [self.area.left, self.area.right]
        return Area(self.area.sheet, first, min(columns), last, max(columns))
