"""Where the models on a sheet are, when nobody has said."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np
from scipy import ndimage

from ..cells.headings import FROM, MEAN_TIME, RATE, find_header, role_of, roles
from ..cells.layouts import find_layout, read_layout
from ..cells.square import Square
from ..cells.values import Grid, is_blank
from ..errors import ModelError
from ..hosts.files.references import Address, Area
from ..hosts.files.sheets import Sheet


def locate_models(sheet: Sheet) -> list[Area]:
    """A list counts even if it has a fault, so that no part of one is taken for the whole."""
    if not sheet.rows:
        return []
    if lists := list(_lists(sheet)):
        return lists + [b for b in _matrices(sheet) if not any(map(b.overlaps, lists))]
    whole = filled_area(sheet)
    return [area for area in _with_blank_states(whole) if _is_model(sheet, area)][:1] or _matrices(
        sheet
    )


def filled_area(sheet: Sheet) -> Area:
    left = min((min(cells) for cells in sheet.rows.values() if cells), default=1)
    return sheet.used_area()._replace(top=min(sheet.rows, default=1), left=left)


def _with_blank_states(area: Area) -> list[Area]:
    """An absorbing last state has a blank row, and a first state without repair a blank column."""
    wider = area._replace(left=max(1, area.left - 1))
    heights = ((a, a.shape[1] + titles) for a in (area, wider) for titles in range(3))
    return [
        area,
        *(a._replace(bottom=a.top + height - 1) for a, height in heights if height > a.shape[0]),
    ]


def _lists(sheet: Sheet) -> Iterator[Area]:
    """From each header down to the next, or to the end of the sheet."""
    headers = list(_headers(sheet))
    for header in headers:
        columns = header._replace(bottom=max(sheet.rows))
        below = [
            other.top for other in headers if other.top > header.top and other.overlaps(columns)
        ]
        if {RATE, MEAN_TIME} & set(roles(sheet.grid(header)[0])):
            yield _without_footnotes(
                sheet, columns._replace(bottom=min(below, default=columns.bottom + 1) - 1)
            )


def _without_footnotes(sheet: Sheet, area: Area) -> Area:
    """Lone cells after a blank row at the end are notes, or the title of what follows."""
    bottom = area.bottom
    for row in range(area.bottom, area.top, -1):
        cells = sheet.rows.get(row, {})
        count = sum(
            area.left <= column <= area.right and not is_blank(cells[column]) for column in cells
        )
        if count > 1:
            break
        if not count:
            bottom = row - 1
    return area._replace(bottom=bottom)


def _headers(sheet: Sheet) -> Iterator[Area]:
    """Each unbroken run of headings with a From and a To, or failing that the whole row."""
    for row, cells in sheet.rows.items():
        if not any(isinstance(cell, str) and role_of(cell) == FROM for cell in cells.values()):
            continue
        columns = sorted(cells)
        runs = [
            [c for _, c in run] for _, run in groupby(enumerate(columns), lambda p: p[1] - p[0])
        ]
        found = [run for run in runs if len(run) > 2 and find_header([[cells[c] for c in run]])]
        if not found and find_header([[cells[c] for c in columns]]):
            found = [columns]
        yield from (Area(sheet.name, row, run[0], row, run[-1]) for run in found)


def _matrices(sheet: Sheet) -> list[Area]:
    """Blocks that are surely whole: held together by names, or by a filled diagonal."""
    whole = filled_area(sheet)
    filled = np.array([[not is_blank(cell) for cell in row] for row in sheet.grid(whole)])
    labels, _ = ndimage.label(filled, np.ones((3, 3)))
    found = []
    for rows, columns in ndimage.find_objects(labels):
        corner = Address(sheet.name, whole.top + rows.start, whole.left + columns.start)
        block = corner.area(rows.stop - rows.start, columns.stop - columns.start)
        if min(block.shape) > 1 and _is_whole_matrix(sheet.grid(block)) and _is_model(sheet, block):
            found.append(block)
    return found


def _is_whole_matrix(grid: Grid) -> bool:
    try:
        layout = find_layout(grid)
    except ModelError:
        return False
    if not isinstance(layout, Square):
        return False
    diagonal = (grid[row][column] for row, column in zip(layout.rows, layout.columns, strict=True))
    return layout.named or not any(map(is_blank, diagonal))


def _is_model(sheet: Sheet, area: Area) -> bool:
    try:
        read_layout(sheet.grid(area))
    except ModelError:
        return False
    return True
