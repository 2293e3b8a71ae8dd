"""Lays out one example: problem, inputs, diagram, results both ways, working, charts, exercises."""

import re
from collections.abc import Callable

from ..kit.book import Book
from ..kit.diagram import draw
from ..kit.page import Entry, Formula, Page
from ..kit.styles import Style
from .curves import write_curves, write_steady_state
from .example import Example, Matrices
from .matrices import ModelBlock
from .sections import INPUT_COLUMNS, write_closing, write_comparisons, write_inputs, write_steps

_MOST_STATES_BESIDE_INPUTS = 6
_MOST_EQUATIONS = 4


def write_example(book: Book, example: Example, more: Callable[[Page], None] | None = None) -> None:
    """`more` writes further sections, before the notes."""
    page = book.page(example.sheet)
    page.title(example.title, example.credit)
    page.paragraph(example.problem)
    _write_inputs_and_diagram(page, example)

    semi_markov = example.sojourn_times is not None
    page.heading("Jump probabilities and mean stays" if semi_markov else "Rate matrix")
    block = ModelBlock(page, example)
    names = "jumps, and the row sojourn_times" if semi_markov else "model"
    page.paragraph(
        f"Each entry is a formula on the inputs. The table is named {names}.", Style.NOTE
    )
    _write_costs_and_test(page, example)
    page.heading("Results")
    write_comparisons(page, example.comparisons)
    if example.steps or example.matrices:
        page.heading("The working by hand")
        block.write_working()
        if example.steps:
            write_steps(page, example.steps)
    if len(example.states) <= _MOST_EQUATIONS and not example.test:
        page.heading("The working from xlrel")
        _write_equations(page, example)
    if Matrices.BALANCE in example.matrices:
        page.heading("In the long run")
        write_steady_state(
            page, example, "SEMI_MARKOV(jumps,sojourn_times)" if semi_markov else "model"
        )
    if example.curve:
        page.heading("Over time")
        write_curves(page, example, example.curve)
    if more:
        more(page)
    write_closing(page, example.notes, example.exercises)


def _write_inputs_and_diagram(page: Page, example: Example) -> None:
    beside = len(example.states) <= _MOST_STATES_BESIDE_INPUTS
    page.heading("Inputs and state diagram" if beside else "Inputs")
    top = page.row
    cells = write_inputs(page, example.inputs)
    for name, (first, last) in example.ranges.items():
        page.define(name, cells[first]._replace(bottom=cells[last].bottom))
    if not beside:
        page.heading("State diagram")
        top = page.row
    column = INPUT_COLUMNS + 2 if beside else 1
    number = example.states.index
    arrows = [(number(a), number(b), _symbols(example, rate)) for a, b, rate in example.transitions]
    failed = [state in example.failed for state in example.states]
    room = (page.columns + 1 - column) * page.column_pixels - 20, 720
    diagram = draw(example.states, failed, arrows, room=room)
    if diagram is None:
        raise ValueError(f"The diagram of {example.sheet} does not fit")
    page.add_diagram(diagram, top, column)
    page.add_row([Entry("Failed states are red, with square corners.", Style.LINE)], column)


def _write_costs_and_test(page: Page, example: Example) -> None:
    if example.rewards:
        page.row += 1
        page.header(["Name", *example.states])
        row = page.block([[Entry("costs", Style.CODE), *map(Formula, example.rewards)]])
        page.define("costs", row._replace(left=2))
    if example.test:
        page.row += 1
        top = page.header(["From", "To", "Probability"])[0].top
        moves = page.block([[source, target, Formula(p)] for source, target, p in example.test])
        page.define("test", moves._replace(top=top))
        page.paragraph("What each proof test does. This table is named test.", Style.NOTE)


def _symbols(example: Example, formula: str) -> str:
    symbols = {given.name: given.symbol for given in example.inputs}
    spelt = re.sub(r"[A-Za-z]\w*", lambda name: symbols.get(name[0], name[0]), formula)
    return spelt.replace("*", "").replace("-", "−")


def _write_equations(page: Page, example: Example) -> None:
    """R(t) has at most a term per working state, and fewer for some inputs."""
    page.header([("=MARKOV_EQUATIONS(model)", 7), ("=MARKOV_R_FORMULA(model)", 6)])
    count = len(example.states)
    page.put(page.row, 1, Entry(Formula("MARKOV_EQUATIONS(model)", (count, 1)), Style.LINE))
    for term in range(count - len(example.failed)):
        line = Formula(f'IFERROR(INDEX(MARKOV_R_FORMULA(model),{term + 1},1),"")')
        page.put(page.row + term, 8, Entry(line, Style.LINE))
    page.row += count
