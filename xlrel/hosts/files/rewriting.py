"""Respells a formula for the engine, with every name and table resolved to plain cells.

The engine loads no tables or relative names, and passes an omitted argument as 0, which is also
a state's name. What cannot be respelt faithfully is `Unsupported`, so that IFERROR cannot hide it.
"""

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ...cells.values import MOST_CELLS
from ...functions.registry import REGISTRY
from .native import engine_knows
from .references import LAST_COLUMN, LAST_ROW, Address, Area, parse_area, quoted, split_sheet
from .tokens import Token, copied, string_literal, tokenize
from .workbook import Workbook

CALL = "XLREL.CALL"
FIRST = "XLREL.FIRST"
LEFT_OUT = "\ue000left out"
_MOST_TOKENS = 20_000
_DEEPEST_NAME = 30
_NAME = re.compile(r"[\w.]+")
_COMMA, _CLOSE = Token(",", "Sep", "Arg"), Token(")", "Func", "Close")


class Unsupported(Exception):
    """Says why a formula cannot be recalculated."""


@dataclass
class Rewritten:
    text: str = ""
    functions: list[str] = field(default_factory=list)
    """The xlrel functions that it calls."""
    reads: list[Area] = field(default_factory=list)
    spills_read: list[Address] = field(default_factory=list)


class Rewriter:
    """`extents` holds the cells that each array formula is known to fill."""

    def __init__(self, book: Workbook, extents: Mapping[Address, Area]) -> None:
        self._book = book
        self._extents = extents
        self._used = {name: sheet.used_area() for name, sheet in book.sheets.items()}

    def rewrite(self, formula: str, cell: Address, site: int) -> Rewritten:
        """Each xlrel call carries `site`, so that its refusal can be traced to the cell."""
        tokens = self._expand(formula, cell, 0)
        self._refuse_undefined_names(tokens, cell)
        result = Rewritten()
        pieces: list[str] = []
        callers: list[str | None] = []
        index = 0
        while index < len(tokens):
            token, used = tokens[index], 1
            if callers and callers[-1] and token in (_COMMA, _CLOSE):
                previous = tokens[index - 1]
                if previous == _COMMA or (previous.opens_call and token == _COMMA):
                    pieces.append(string_literal(LEFT_OUT))
            if found := self._reference(tokens, index, cell, result):
                text, used = found
            elif token.subtype == "Open":
                callers.append(token.xlrel_function)
                text = self._opening(tokens, index, site, result)
            else:
                text = token.text
                del callers[len(callers) - (token.subtype == "Close") :]
            pieces.append(text)
            index += used
        result.text = "".join(pieces)
        return result

    def area_of(self, formula: str, cell: Address) -> Area | None:
        """The cells that a reference, a name or a table stands for, if it is no more than that."""
        tokens = self._expand(formula, cell, 0)
        return self._area(tokens[0], cell) if len(tokens) == 1 else None

    def _expand(self, formula: str, cell: Address, depth: int) -> list[Token]:
        """The tokens, with names and tables replaced and without spaces that mean nothing."""
        try:
            given = tokenize(copied(formula, cell.row - 1, cell.column - 1) if depth else formula)
        except ValueError as error:
            raise Unsupported(f"its formula cannot be parsed ({error})") from None
        tokens: list[Token] = []
        for token in given:
            if token.is_reference:
                tokens += self._resolve(token, cell, depth)
            elif token.kind != "Whitespace":
                tokens.append(token)
            if len(tokens) > _MOST_TOKENS:
                raise Unsupported("its defined names expand to too long a formula")
        return tokens

    def _resolve(self, token: Token, cell: Address, depth: int) -> list[Token]:
        spelt, rest = split_sheet(token.text)
        if spelt == "[0]":
            spelt = None
        if spelt is not None and "[" in spelt:
            raise Unsupported("it reads another workbook")
        if spelt is not None and ":" in spelt:
            raise Unsupported("the formula engine lacks references across several sheets")
        sheet = cell.sheet if spelt is None else self._book.sheet_called(spelt)
        if sheet is None:
            return [Token("#REF!", "Operand", "Error")]
        if parse_area(rest, sheet):
            return [token]
        name, bracket, specifier = rest.partition("[")
        holders = (t for t in self._book.tables.values() if t.area.overlaps(cell.area()))
        if table := (self._book.tables.get(name.casefold()) if name else next(holders, None)):
            area = table.select(bracket + specifier, cell)
            return list(tokenize(_spelling(area) if area else "#REF!"))
        if (definition := self._book.definition(rest, sheet)) is not None:
            if depth > _DEEPEST_NAME:
                raise Unsupported(f"the name {rest} is a circular reference")
            inner = self._expand(definition, cell, depth + 1)
            return inner if len(inner) == 1 else [_paren("("), *inner, _paren(")")]
        if ":" in rest and not bracket:
            first, last = (Token(end, "Operand", "Range") for end in token.text.split(":", 1))
            ends = [self._resolve(end, cell, depth + 1) for end in (first, last)]
            return [*ends[0], Token(":", "OpInfix", "None"), *ends[1]]
        return [token]

    def _refuse_undefined_names(self, tokens: list[Token], cell: Address) -> None:
        """Defined names are gone by now, so what is left can only be a variable."""
        if any(token.opens_call and _bare_name(token) in ("LET", "LAMBDA") for token in tokens):
            return
        for token in tokens:
            name = split_sheet(token.text)[1] if token.is_reference else ""
            if _NAME.fullmatch(name) and not self._area(token, cell):
                raise Unsupported(f'the name {name} is not defined (text needs quotes: "{name}")')

    def _area(self, token: Token, cell: Address) -> Area | None:
        if not token.is_reference:
            return None
        spelt, cells = split_sheet(token.text)
        return parse_area(cells, self._book.sheet_called(spelt or cell.sheet) or cell.sheet)

    def _reference(
        self, tokens: list[Token], index: int, cell: Address, result: Rewritten
    ) -> tuple[str, int] | None:
        """The spelling of the reference that starts here, and how many tokens it takes."""
        token, *following = tokens[index : index + 3]
        wrapped = token.opens_call and following[1:] == [_CLOSE]
        operator = _bare_name(token) if wrapped else token.text if token.text == "@" else None
        area = self._area(following[0] if operator and following else token, cell)
        if area and operator and (number := _position(operator, area)):
            return str(number), 3
        if area is None or operator not in (None, "@", "SINGLE", "ANCHORARRAY", "FORMULATEXT"):
            return None
        used = 3 if wrapped else 2 if operator else 1
        if operator == "FORMULATEXT":
            formula = self._book.formulas.get(area.corner)
            return string_literal(f"={formula.text}") if formula else "#N/A", used
        if operator in ("@", "SINGLE"):
            area = _implicit_intersection(area, cell)
        elif operator or (following and following[0].text == "#"):
            result.spills_read.append(area.corner)
            is_anchor = area.corner in self._book.formulas
            area, used = self._extents.get(area.corner, area) if is_anchor else None, max(used, 2)
        if area is None:
            return "#REF!", used
        self._check_size(area)
        result.reads.append(area)
        return _spelling(area), used

    def _check_size(self, area: Area) -> None:
        used = self._used[area.sheet]
        height = used.bottom if area.shape[0] == LAST_ROW else area.shape[0]
        width = used.right if area.shape[1] == LAST_COLUMN else area.shape[1]
        if height * width > MOST_CELLS:
            raise Unsupported(f"{area} has over {MOST_CELLS:,} cells, the limit")

    def _opening(self, tokens: list[Token], index: int, site: int, result: Rewritten) -> str:
        token = tokens[index]
        if not token.opens_call:
            return token.text
        if function := token.xlrel_function:
            result.functions.append(function)
            comma = "" if tokens[index + 1 : index + 2] == [_CLOSE] else ","
            return f'{CALL}({site},"{function}"{comma}'
        name = _bare_name(token)
        if name == "SINGLE":
            return f"{FIRST}("
        if name in ("SUBTOTAL", "AGGREGATE") and any(
            s.hides_rows for s in self._book.sheets.values()
        ):
            raise Unsupported(f"the formula engine cannot tell which rows {name} skips as hidden")
        if name == "FORMULATEXT" or not (name.startswith("_XLPM.") or engine_knows(name)):
            near = difflib.get_close_matches(name, REGISTRY, n=1, cutoff=0.8)
            hint = f" (did you mean {near[0]}?)" if near else ""
            raise Unsupported(f"the formula engine lacks the function {name}{hint}")
        return token.text if name.startswith("_XLPM.") else f"{name}("


def _bare_name(token: Token) -> str:
    return re.sub(r"^(_XLFN\.|_XLWS\.)+", "", token.text[:-1].upper())


def _paren(text: str) -> Token:
    return Token(text, "Paren", "Open" if text == "(" else "Close")


def _spelling(area: Area) -> str:
    cells = area.cells
    if area.shape[0] == LAST_ROW:
        cells = re.sub("[0-9]", "", cells)
    elif area.shape[1] == LAST_COLUMN:
        cells = re.sub("[A-Z]", "", cells)
    return f"{quoted(area.sheet)}!{cells}"


def _position(function: str, area: Area) -> int | None:
    """ROWS(A$1:A5) in A5 reads no value, but the engine would call it circular."""
    height, width = area.shape
    numbers = {"ROW": area.top * (height == 1), "COLUMN": area.left * (width == 1)}
    return (numbers | {"ROWS": height, "COLUMNS": width}).get(function)


def _implicit_intersection(area: Area, cell: Address) -> Area | None:
    row = area.top if area.shape[0] == 1 else cell.row
    column = area.left if area.shape[1] == 1 else cell.column
    chosen = Address(area.sheet, row, column).area()
    return chosen if chosen.overlaps(area) else None
