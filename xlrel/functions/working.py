"""The working that a lecturer writes out."""

from ..cells.models import read_model
from ..cells.results import column, padded
from ..cells.values import Cell, Grid
from .registry import Category, worksheet_function
from .samples import REPAIRED, STANDBY


@worksheet_function(Category.WORKING, (STANDBY,))
def MARKOV_EQUATIONS(model: Cell) -> Grid:
    """Each state's differential equation, as a line of text."""
    return column(read_model(model).equations())


@worksheet_function(Category.WORKING, (REPAIRED,))
def MARKOV_BALANCE(model: Cell) -> Grid:
    """The balance equations with the last one replaced by ones. The last column of its MINVERSE is
    the steady state."""
    rows: Grid = read_model(model).balance_matrix().tolist()
    return rows


@worksheet_function(Category.WORKING, (STANDBY,))
def MARKOV_R_TERMS(model: Cell, failed: Cell = None, start: Cell = None) -> Grid:
    """R(t) in closed form: a row for each term c*t^k*exp(x*t)*cos(w*t + phase), slowest first."""
    terms = read_model(model, failed, start).reliability_terms()
    header = ["Coefficient", "Power", "Exponent", "Frequency", "Phase"]
    return [header, *([float(number) for number in term] for term in terms)]


@worksheet_function(Category.WORKING, (STANDBY,))
def MARKOV_R_FORMULA(model: Cell, failed: Cell = None, start: Cell = None) -> Grid:
    """R(t) in closed form as text, a line per term."""
    return column(read_model(model, failed, start).reliability_formula())


@worksheet_function(Category.WORKING, (STANDBY,))
def MARKOV_P_FORMULA(model: Cell, start: Cell = None) -> Grid:
    """Each state's probability in closed form as text: a row per state, a term per cell."""
    return padded(read_model(model, None, start).probability_formulas())
