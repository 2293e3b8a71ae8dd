"""A CSV or TSV file as rows of text, whatever its encoding, separator and line ends."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from ..cells.headings import find_header
from ..cells.values import MOST_CELLS, Grid, as_grid, is_blank, is_word
from ..errors import FileError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SEPARATORS = "\t;,| "
_SAMPLE_ROWS = 60
_THREE_DECIMALS = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}\{mark}\d{{3}}") for mark in ".,"}
_DECIMAL = {mark: re.compile(rf"[+\-−]?\d*\{mark}\d+([eE][+-]?\d+)? ?%?") for mark in ".,"}


def read_table(data: bytes, name: str) -> Grid:
    text = _decoded(data, name)
    declared = re.match(r'"?sep=(.)"?[\r\n]+', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    try:
        separator = declared[1] if declared else max(_SEPARATORS, key=lambda s: _fit(text, s))
        if text.count(separator) + text.count("\n") > MOST_CELLS:
            raise FileError(f"{name} has over {MOST_CELLS:,} cells, which is the limit.")
        grid = as_grid(list(_rows(text, separator, strict=True)))
    except csv.Error as error:
        raise FileError(f"{name} is not valid CSV ({error}). Check its quotation marks.") from None
    if separator == ",":
        _refuse_split_numbers(grid, name)
        return grid
    return _with_one_decimal_mark(grid, separator, name)


def _decoded(data: bytes, name: str) -> str:
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if marked is None and b"\0" in data:
        marked = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    # Western text seldom has three accented letters in a row; other code pages have little else.
    western = not re.search(rb"[\x80-\xff]{3}", data)
    for encoding in [marked] if marked else ["utf-8", *["cp1252"] * western]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if not re.search("[\0-\x08]", text):
            return re.sub("\r*\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a")
    raise FileError(
        f"{name} is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV UTF-8, or as .xlsx."
    )


def _rows(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    # A space after a closing quote is harmless, but the csv module's strict mode would refuse it.
    text = re.sub(f'" +(?={re.escape(separator)}|\n|$)', '"', text) if '" ' in text else text
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(text: str, separator: str) -> tuple[int, int]:
    """How many numbers the separator sets free, then how many rows it splits."""
    rows = [row for row in islice(_rows(text[:100_000], separator), _SAMPLE_ROWS) if len(row) > 1]
    return sum(not is_word(cell) and not is_blank(cell) for row in rows for cell in row), len(rows)


def _refuse_split_numbers(grid: Grid, name: str) -> None:
    """With commas between the cells, an unquoted 0,002 would read as a rate of 0."""
    if (header := find_header(grid)) is None:
        return
    width = max(column for column, cell in enumerate(header.cells) if not is_blank(cell)) + 1
    if width == len(grid[0]):
        return
    for number, row in enumerate(grid[header.row :], header.row + 1):
        extra = any(not is_blank(cell) for cell in row[width:])
        if extra and any(str(cell).strip()[:1].isdigit() for cell in row[3:]):
            raise FileError(
                f"Row {number} of {name} has more cells than the header, as if a comma had split "
                "a number. Use decimal points, or separate the cells with semicolons."
            )


def _with_one_decimal_mark(grid: Grid, separator: str, name: str) -> Grid:
    """1,500 and 1.500 each have two readings, and only the file's other numbers can decide."""
    texts = {cell.strip() for row in grid for cell in row if cell}
    doubtful = {mark: set(filter(_THREE_DECIMALS[mark].fullmatch, texts)) for mark in ".,"}
    if not any(doubtful.values()):
        return grid
    point, comma = (any(map(_DECIMAL[m].fullmatch, texts - doubtful[m])) for m in ".,")
    if doubtful["."] and (comma or (separator == ";" and not point)):
        number = min(doubtful["."])
        raise FileError(
            f"In {name}, {number} could mean {float(number):g} or {number.replace('.', '')}. "
            "Write numbers with one kind of decimal mark, and no thousands separator."
        )
    if not comma or point:
        return grid
    settled = {text: text.replace(",", ".") for text in doubtful[","]}
    return [[settled.get(cell.strip(), cell) if cell else cell for cell in row] for row in grid]
