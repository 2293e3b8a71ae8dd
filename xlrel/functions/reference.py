"""The function reference, docs/functions.md: python -m xlrel.functions.reference"""

from .registry import SHARED_HELP, WorksheetFunction, by_category

_INTRODUCTION = """\
# Function reference

Generated from the registry with `python -m xlrel.functions.reference > docs/functions.md`.
`workbooks/tour.xlsx` has a live example of each function. Arguments in brackets may be left out.
[Models](models.md) describes these common arguments in full:
"""


def reference_page() -> str:
    shared = "\n".join(f"| `{name}` | {text} |" for name, text in SHARED_HELP.items())
    parts = [_INTRODUCTION, f"| Argument | Meaning |\n| --- | --- |\n{shared}\n"]
    for category, functions in by_category().items():
        parts += [f"## {category}\n", *map(_entry, functions)]
    return "\n".join(parts)


def _entry(function: WorksheetFunction) -> str:
    own = [a for a in function.arguments if a.help != SHARED_HELP.get(a.name)]
    lines = [
        f"### {function.name}",
        "",
        f"`{function.signature}`",
        "",
        function.help.replace("*", "\\*"),
    ]
    lines += [""] * bool(own) + [f"- `{a.name}`: {a.help}" for a in own]
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    print(reference_page(), end="")
