"""Says what each row and column of a matrix is, where it has names on one side or on none."""

from dataclasses import replace

import numpy as np

from ....errors import ModelError
from ....model.states import States
from ...blocks.numeric import looks_like_a_matrix
from ...headings import is_failed_heading, is_note_heading, is_total, split_prefix
from ...survey import FAULT, VALUE_TEXT, Survey, places
from ...values import Cell, flag_or_none
from ..body import Body
from ..quantities import holds_units
from ..reading import Account
from .margins import locate_square, not_square
from .square import Square, said_direction, states_named
from .totals import Total, check_total, is_a_state


def bare_square(survey: Survey, body: Body, account: Account) -> Square:
    top, left = body.rows[0], body.columns[0]
    are_rows_named = survey.texts[body.rows, left].all() and survey.words[body.rows[1:], left].any()
    is_numbered = is_numbered_above(survey, body)
    if is_numbered and is_just_a_square(survey):
        raise ModelError(
            "The first row could number the states, or hold the first state's rates. For rates, "
            "put 0 in the corner. For numbers, leave the blank column out of the range."
        )
    if is_numbered or (_are_names(survey, body, top, body.columns) and not are_rows_named):
        square = _named_above(survey, body, account)
    elif _are_names(survey, body, body.rows, left):
        square = _named_to_the_left(survey, body, account)
    else:
        square = _unnamed(survey, body, account)
    notes = [row for row in body.titles + body.footnotes if row not in square.rows]
    account.set_rows_aside(survey, notes)
    titles = [survey.text(row) for row in body.titles if row in notes]
    prefixes = [] if square.columns_are_from is None else [square.columns_are_from]
    direction = said_direction(None, list(titles), prefixes)
    return replace(square, titles=tuple(titles), columns_are_from=direction)


def is_just_a_square(survey: Survey) -> bool:
    """Numbers off the diagonal of a square range, from its first row to its last row or column."""
    filled = survey.filled
    if survey.height != survey.width or survey.texts.any() or filled.diagonal().any():
        return False
    return bool(filled[0].any() and (filled[-1].any() or filled[:, -1].any()))


def is_numbered_above(survey: Survey, body: Body) -> bool:
    """As pandas writes it: 0…n−1 above n rows. Three columns are a list unless they are valid."""
    (top, *rows), size = body.rows, len(body.columns)
    first = survey.numbers[top, body.columns] - np.arange(size)
    if size < 2 or not rows or not ((first == 0).all() or (first == 1).all()):
        return False
    is_whole = len(rows) == size
    rows = rows if is_whole else list(range(top + 1, top + 1 + size))
    if not body.rows[-1] <= rows[-1] < survey.height:
        return False
    numbers = survey.numbers[np.ix_(rows, body.columns)]
    is_valid, is_checked = looks_like_a_matrix(numbers), np.nan_to_num(numbers).diagonal().any()
    if size == 3 and first[0] == 1:
        return bool(is_valid and is_checked)
    if not is_whole:
        as_data = survey.numbers[np.ix_([top, *rows[:-1]], body.columns)]
        return is_valid and bool(is_checked or not looks_like_a_matrix(as_data))
    return is_valid or (size != 3 and survey.width - body.columns[0] <= size)


def _are_names(survey: Survey, body: Body, rows: int | list[int], columns: int | list[int]) -> bool:
    """Of the first row or column. Names that could be values need room for a matrix too."""
    kinds, numbers = survey.kinds[rows, columns], survey.numbers[rows, columns]
    if len(kinds) < 2 or not (survey.names[rows, columns] | (kinds == FAULT)).all():
        return False
    if survey.words[rows, columns].all():
        return True
    is_above = isinstance(rows, int)
    room = survey.height - body.rows[0] if is_above else survey.width - body.columns[0]
    if survey.words[rows, columns].any():
        return room > len(kinds)
    has_more = len(body.rows if is_above else body.columns) > len(kinds)
    only_here = (survey.kinds == VALUE_TEXT).sum() == len(kinds)
    is_data = any(abs(numbers.sum() - whole) < 1e-9 for whole in (0, 1))
    could_name = (kinds == VALUE_TEXT).all() and room > len(kinds)
    return bool(could_name and only_here and not (numbers < 0).any() and (has_more or not is_data))


def _named_above(survey: Survey, body: Body, account: Account) -> Square:
    grid, (top, *rows) = survey.grid, body.rows
    columns, failed, units, totals = list(body.columns), None, None, list[Total]()
    while len(columns) > 2:
        last = columns[-1]
        heading, cells = grid[top][last], [grid[row][last] for row in rows]
        is_surplus = len(columns) > len(rows) and survey.height - top <= len(columns)
        is_text = survey.words[rows, last].any() and not survey.values[rows, last].any()
        if is_failed_heading(heading) and _are_marks(cells, survey.height - top == len(columns)):
            failed = last
        elif holds_units(cells, heading):
            units = last
        elif (is_note_heading(heading) and (is_text or is_surplus)) or (is_text and is_surplus):
            account.set_column_aside(survey, last, top)
        elif is_total(heading) and not totals:
            totals.append(Total(heading.strip(), None, last))
        else:
            break
        columns.pop()
    if totals and len(rows) > len(columns):
        totals = [totals[0]._replace(row=rows.pop())]
    elif totals and top + len(columns) + 1 < survey.height:
        # It may be a state, whose row is blank.
        totals = [totals[0]._replace(row=top + len(columns) + 1)]
    square = _square_under(survey, account, top, rows, columns)
    for total in totals:
        assert total.column is not None
        if is_a_state(square, total):
            rows = body.rows[1:]
            square = _square_under(survey, account, top, rows, [*columns, total.column])
        else:
            check_total(square, total)
    return replace(square, failed_column=failed, unit_column=units)


def _square_under(
    survey: Survey, account: Account, top: int, filled: list[int], columns: list[int]
) -> Square:
    rows = filled if len(filled) == len(columns) else list(range(top + 1, top + 1 + len(columns)))
    if not filled or not filled[-1] <= rows[-1] < survey.height:
        raise not_square(max(filled, default=top) - top, len(columns))
    states, prefix = _states([survey.grid[top][column] for column in columns], "above")
    return Square(survey, account, states, rows, columns, True, _is(prefix, "from"))


def _are_marks(cells: list[Cell], has_no_row: bool) -> bool:
    """Whether a last column headed Failed marks states, or is itself a state."""
    if any(flag_or_none(cell) is None for cell in cells):
        return False
    return has_no_row or any(isinstance(c, bool) or str(c).strip().isalpha() for c in cells if c)


def _named_to_the_left(survey: Survey, body: Body, account: Account) -> Square:
    left, rows = body.columns[0], list(body.rows)
    right = _last_of_the_numbers(survey, body, account, left + 1, len(rows))
    # A first state that is never left has a name and nothing else, just as a title has.
    before = [row for row in body.titles if places(survey.filled[row]) == [left]]
    while before and left + len(rows) < right:
        rows.insert(0, before.pop())
    has_total = is_total(survey.grid[rows[-1]][left]) and left + len(rows) > right
    total = Total(str(survey.grid[rows[-1]][left]).strip(), rows.pop(), None) if has_total else None
    columns = list(range(left + 1, left + 1 + len(rows)))
    if not right <= columns[-1] < survey.width:
        raise not_square(len(rows), right - left)
    states, prefix = _states([survey.grid[row][left] for row in rows], "to the left")
    square = Square(survey, account, states, rows, columns, True, _is(prefix, "to"))
    if total:
        check_total(square, total)
    return square


def _unnamed(survey: Survey, body: Body, account: Account) -> Square:
    left = body.columns[0]
    # A lone word that is not in the first column may stand where a rate should be.
    inside = [r for r in body.titles + body.footnotes if not survey.filled[r, : left + 1].any()]
    filled = sorted(inside + body.rows)
    right = _last_of_the_numbers(survey, body, account, left, filled[-1] - filled[0] + 1)
    top = max((row + 1 for row in body.titles if row < filled[0]), default=0)
    end = min((row for row in body.footnotes if row > filled[-1]), default=survey.height)
    width = min((column for column in body.columns if column > right), default=survey.width)
    span = range(left, right + 1)
    if len(filled) == len(span) and filled[-1] - filled[0] >= width:
        # No square could hold the blank rows as states, so they are only spacing.
        rows, columns = filled, list(span)
    else:
        grid = [row[:width] for row in survey.grid[top:end]]
        row, column, size = locate_square(grid, [r - top for r in filled], [left, right])
        rows, columns = list(range(top + row, top + row + size)), list(range(column, column + size))
    return numbered(survey, account, rows, columns)


def numbered(survey: Survey, account: Account, rows: list[int], columns: list[int]) -> Square:
    states = States(str(number) for number in range(1, len(rows) + 1))
    return Square(survey, account, states, rows, columns, named=False)


def _last_of_the_numbers(survey: Survey, body: Body, account: Account, left: int, size: int) -> int:
    """The matrix's last column. Text after it is notes, unless it may be a word for a rate."""
    columns = list(body.columns)
    first = survey.numbers[body.rows[0], left : left + 1]
    while len(columns) > 2 and not survey.values[body.rows, columns[-1]].any():
        width = columns[-1] - left + 1
        is_checked = bool(np.nan_to_num(first).any())
        if survey.height - body.rows[0] >= width and size + 1 >= width and not is_checked:
            break
        if holds_units([survey.grid[row][columns[-1]] for row in body.rows], None):
            raise ModelError(
                f"Column {columns[-1] + 1} holds units. Name the states above and to the left of "
                "the matrix, and head that column Unit."
            )
        account.set_column_aside(survey, columns.pop(), None)
    return columns[-1]


def _states(cells: list[Cell], where: str) -> tuple[States, str | None]:
    """And the From or To that the names all begin with."""
    sides, names = zip(*map(split_prefix, cells), strict=True)
    prefix = sides[0] if len(set(sides)) == 1 and sides[0] else None
    return states_named(list(names) if prefix else cells, where), prefix


def _is(prefix: str | None, side: str) -> bool | None:
    return None if prefix is None else prefix == side
