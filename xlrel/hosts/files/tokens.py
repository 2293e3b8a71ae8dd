"""A formula as tokens, from the engine's own tokenizer."""

import re
from functools import lru_cache
from typing import NamedTuple

import formualizer

from ...functions.registry import REGISTRY
from .references import shifted

# An add-in's path or link, Calc's long name, or the prefix of xlwings Lite.
_HOST_PREFIX = re.compile(
    r"^(?:.*!)?(?:_xl(?:dudf|udf|l)[._]|org\.xlrel\.functions\.)?", re.IGNORECASE
)


class Token(NamedTuple):
    text: str
    kind: str
    subtype: str

    @property
    def opens_call(self) -> bool:
        return self.kind == "Func" and self.subtype == "Open"

    @property
    def is_reference(self) -> bool:
        """A cell, a range, a name or a table."""
        return self.kind == "Operand" and self.subtype == "Range"

    @property
    def xlrel_function(self) -> str | None:
        """The plain name of the xlrel function that this token calls, however it is spelt."""
        if not self.opens_call:
            return None
        name = _HOST_PREFIX.sub("", self.text[:-1]).upper()
        return name if name in REGISTRY else None


@lru_cache(maxsize=4096)
def tokenize(formula: str) -> tuple[Token, ...]:
    """Raises ValueError for text that is no formula."""
    try:
        found = formualizer.tokenize("=" + formula.removeprefix("=")).tokens()
    except formualizer.TokenizerError as error:
        raise ValueError(str(error)) from None
    return tuple(Token(token.value, str(token.token_type), str(token.subtype)) for token in found)


def copied(formula: str, down: int, across: int) -> str:
    """The formula as it reads when copied to another cell."""
    return "".join(
        shifted(token.text, down, across) if token.is_reference else token.text
        for token in tokenize(formula)
    )


def string_literal(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
