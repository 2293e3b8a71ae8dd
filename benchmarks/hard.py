"""Large chains that defeat plain iteration. Each spends equal time in all its states."""

from tests.support.large import even_line, independent, ring, shuffled, tangle
from xlrel import Model, ModelError

from .measuring import error_text, heading, relative_error, row, seconds, timed


def weak_blocks(count, size):
    return independent(even_line(count, 1e-13), tangle(size))


# The name, the chain, and t, or None for the steady state.
CASES = (
    ("A line", lambda: even_line(500_000), None),
    ("A square grid", lambda: independent(even_line(500), even_line(500)), None),
    ("Random links", lambda: tangle(250_000), None),
    ("A cubic grid", lambda: independent(*[even_line(55)] * 3), None),
    ("10 weakly coupled blocks", lambda: weak_blocks(10, 5000), None),
    ("20 weakly coupled blocks", lambda: weak_blocks(20, 3000), None),
    ("500 weakly coupled blocks", lambda: weak_blocks(500, 100), None),
    ("3,000 weakly coupled blocks", lambda: weak_blocks(3000, 10), None),
    ("Random links", lambda: tangle(250_000), 1e12),
    ("A line", lambda: even_line(2000), 1e12),
    ("A line", lambda: even_line(100_000), 1e12),
    ("A one-way ring", lambda: ring(5000), 1e12),
)


def run():
    heading("Hard chains, shuffled", "Chain", "States", "Question", "Time", "Relative error")
    for name, make, time in CASES:
        rates = shuffled(make())[0]
        outcome, taken = timed(lambda rates=rates, time=time: _error(rates, time))
        question = "steady state" if time is None else f"U({time:g})"
        row(name, f"{rates.shape[0]:,}", question, seconds(taken), outcome)


def _error(rates, time):
    model = Model(rates, failed=1)
    try:
        found = model.steady() if time is None else model.unavailability(time)
    except ModelError:
        return "refused"
    return error_text(relative_error(found, 1 / rates.shape[0]))
