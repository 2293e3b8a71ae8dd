"""Seeded arguments for the standalone functions: plain ones, and the same with something odd."""

import copy
import random
from typing import NamedTuple

import numpy as np

WORDS = [
    "Up",
    "Both",
    "One",
    "Down",
    "Failed",
    "Worn out",
    "Half",
    "Störung",
    "故障",
    "Start",
    "End",
]
ODD_NAMES = [
    *("Total", "Sum", "All", "Σ", "Row total", "Total (h)", "From", "To", "From A", "To A", "Rate"),
    *(
        "Source",
        "Target",
        "Note",
        "Unit",
        "Name",
        "MTBF",
        "λ",
        "mu",
        "n/a",
        "TBD",
        "2/3",
        "4 h",
        "x",
    ),
    *(
        "y",
        "n",
        "-",
        "–",
        "#N/A",
        "1e3",
        "E1",
        "007",
        "01",
        "1.5",
        "(1,0)",
        "a,b",
        "UP",
        " up ",
        "Q",
    ),
    *(
        "a  b",
        "a\xa0b",
        "a b",
        "Straße",
        "STRASSE",
        "é",
        "e\u0301",
        "S*",
        "?",
        "Probability",
        "Cost",
    ),
    *(
        "2 up",
        "Event",
        "Crews",
        "State",
        "Time",
        "Failure rate",
        "Item",
        "1",
        "2",
        0.0,
        1.0,
        2.0,
        2.5,
        -1.0,
        True,
        None,
    ),
]
ODD_VALUES = [
    None,
    0.0,
    1.0,
    2.0,
    0.5,
    -0.5,
    1e-17,
    1e160,
    "0.5",
    "1/2",
    "4 h",
    "x",
    "-",
    " ",
    True,
]
ODD_HEADINGS = [
    *("Probability", "Mean time", "Rate (per year)", "Rate (FIT)", "Rate (1/h)", "Rate per day"),
    *(
        "Rate (per fortnight)",
        "Failed",
        "Note",
        "From state",
        "To \\ From",
        "From",
        "To",
        "Rate",
        None,
    ),
]


class Case(NamedTuple):
    """Each argument is rows of cells, or None where it is left out."""

    model: list
    t: list | None
    failed: list | None
    start: list | None


def plain_case(seed, size=None):
    draw = random.Random(seed)
    size = size or draw.choice([2, 2, 3, 3, 3, 4, 4, 5, 7, 11])
    rates, form = _rates(draw, size), draw.choice(["bare", "named", "list", "list", "headless"])
    numbered = [float(k + 1) for k in range(size)]
    styles = [[f"S{k}" for k in range(size)], *[numbered] * (form != "headless")]
    names = draw.choice(styles + [draw.sample(WORDS, min(size, len(WORDS)))] * (size <= len(WORDS)))
    down = [k == size - 1 or (k > 0 and draw.random() < 0.2) for k in range(size)]
    is_marked = form in ("named", "list") and draw.random() < 0.4
    marks = ["x" if flag else None for flag in down] if is_marked else None
    if form in ("list", "headless"):
        model = _list(draw, rates, names, marks, form == "list")
    else:
        names = numbered if form == "bare" else names
        model = _matrix(draw, rates, names if form == "named" else None, marks)
    chosen = [name for name, flag in zip(names, down, strict=True) if flag]
    text = ", ".join(str(name).removesuffix(".0") for name in chosen)
    failed = draw.choice([[[text]], [[name] for name in chosen], [down], [[1.0 * f] for f in down]])
    shares = np.array([draw.random() for _ in names])
    start = draw.choice([None, None, [[draw.choice(names)]], [(shares / shares.sum()).tolist()]])
    times = [10 ** draw.uniform(-2, draw.choice([2, 4, 9])) for _ in range(3)]
    shapes = [None, [times[:1]], [times], [[time] for time in times], [times[:2], [None, 0.0]]]
    return Case(model, draw.choice(shapes), draw.choice([failed, failed, None]), start)


def odd_case(seed):
    draw, case = random.Random(-seed - 1), copy.deepcopy(plain_case(seed))
    model = case.model
    grid = draw.choice([model] * 3 + [given for given in case[1:] if given])
    row = draw.choice(grid)
    match draw.randrange(7):
        case 0 | 1:
            row[draw.randrange(len(row))] = draw.choice(draw.choice([ODD_VALUES, ODD_NAMES]))
        case 2 | 3:
            texts = sorted({cell for line in model for cell in line if isinstance(cell, str)})
            new = {old: draw.choice(ODD_NAMES) for old in draw.sample(texts, min(len(texts), 2))}
            for line in (line for given in case if given for line in given):
                line[:] = [new.get(cell, cell) for cell in line]
        case 4:
            model[0][draw.choice([0, -1])] = draw.choice(ODD_HEADINGS)
        case 5:
            grid.insert(draw.randint(0, len(grid)), draw.choice([list(row), [None] * len(row)]))
        case 6:
            turned = [list(line) for line in zip(*grid, strict=True)]
            grid[:] = draw.choice(
                [turned if len(grid) < 50 else grid, grid[1:] or grid, grid[:-1] or grid]
            )
    return case


def _rates(draw, size):
    """Each state is reached from an earlier one. Some are never left."""
    low, high = draw.choice([(-3, 0), (-9, 3), (-6, 1), (0, 0)])

    def rate():
        return 10 ** draw.uniform(low, high) if low < high else draw.choice([1, 1, 2, 3, 0.25])

    rates, share, is_line = np.zeros((size, size)), draw.choice([0, 0.2, 1]), draw.random() < 0.4
    for state in range(1, size):
        parent = state - 1 if is_line else draw.randrange(state)
        rates[parent, state], rates[state, parent] = rate(), rate() * (draw.random() < 0.7)
    for source, target in np.argwhere(np.eye(size) == 0) if not is_line else ():
        rates[source, target] += rate() * (draw.random() < share)
    rates[-1] *= draw.random() < 0.6
    return rates


def _matrix(draw, rates, names, marks):
    diagonal, zero = draw.choice(["blank", "zero", "typed"]), draw.choice([None, 0.0])
    rows = [[rate or zero for rate in row] for row in rates.tolist()]
    for state, row in enumerate(rows):
        row[state] = {"blank": None, "zero": 0.0, "typed": -float(rates[state].sum())}[diagonal]
    if not names:
        return rows
    rows = [
        [draw.choice(["From \\ To", None]), *names],
        *([n, *r] for n, r in zip(names, rows, strict=True)),
    ]
    return (
        [[*row, mark] for row, mark in zip(rows, ["Failed", *marks], strict=True)]
        if marks
        else rows
    )


def _list(draw, rates, names, marks, is_headed):
    pairs = np.argwhere(rates).tolist()
    pairs[1:] = draw.sample(pairs[1:], len(pairs) - 1) + pairs[: draw.random() < 0.2]
    rows = [[names[i], names[j], float(rates[i, j]), *(marks or [])[j : j + 1]] for i, j in pairs]
    if not is_headed:
        return rows
    rows = [["From", "To", "Rate", *["To failed"] * bool(marks)], *rows]
    order = sorted(range(len(rows[0])), key=lambda _: draw.random() < 0.1)
    rows += [[None] * len(order)] * draw.choice([0, 0, 3])
    return [[row[column] for column in order] for row in rows]
