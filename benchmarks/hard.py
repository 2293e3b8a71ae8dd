"""Large chains that defeat plain iteration, each made of parts whose answers are known."""

from functools import partial, reduce

import mpmath as mp
import numpy as np

from tests.support.large import independent, line, line_steady, ring, shuffled, tangle
from xlrel import Model, ModelError, systems

from .measuring import error_text, heading, relative_error, row, seconds, timed


def sloping(size, rate=1.0, rise=10.0):
    """A line whose last state is `rise` times as likely as its first, and its steady state."""
    up, down = np.full(size - 1, rate * rise ** (1 / (size - 1))), np.full(size - 1, rate)
    return line(up, down), line_steady(up, down)


@mp.workdps(40)
def still_to_mix(rates, start, state, t):
    """What the slowest modes of a sloping line add to a state's steady probability."""
    size, slope = rates.shape[0], mp.sqrt(rates[0, 1])
    total = 0
    for angle in (mp.pi * mode / size for mode in range(1, 10)):
        decay = 1 - 2 * slope * mp.cos(angle) + slope**2
        ends = (mp.sin(k * angle) - slope * mp.sin((k + 1) * angle) for k in (start, state))
        total += mp.fprod(ends) / decay * mp.exp(-decay * t)
    return float(2 * total / size * slope ** (state - start))


def even(make, size):
    return make(size), np.full(size, 1 / size)


def blocks(count, size, rate=1e-13):
    return [sloping(count, rate), even(tangle, size)]


# The name, the parts, and t, or None for the steady state. All but the lines have mixed by t, or
# are refused.
CASES = (
    ("A line", lambda: [sloping(500_000)], None),
    ("A square grid", lambda: [sloping(500)] * 2, None),
    ("A square grid with a steep slope", lambda: [sloping(600, rise=1e70)] * 2, None),
    ("A square grid", lambda: [sloping(1000)] * 2, None),
    ("A cubic grid", lambda: [sloping(55)] * 3, None),
    ("Random links", lambda: [sloping(2), even(tangle, 500_000)], None),
    ("8 weakly coupled blocks", lambda: blocks(8, 10_000), None),
    ("20 weakly coupled blocks", lambda: blocks(20, 3000), None),
    ("100 weakly coupled blocks", lambda: blocks(100, 2000), None),
    ("3,000 weakly coupled blocks", lambda: blocks(3000, 10), None),
    ("Random links", lambda: [even(tangle, 250_000)], 1e12),
    ("A line", lambda: [sloping(100_000)], 1e12),
    ("A line", lambda: [sloping(1_000_000)], 1e12),
    ("A square grid", lambda: [sloping(1000)] * 2, 1e12),
    ("A cubic grid", lambda: [sloping(55)] * 3, 1e12),
    ("A one-way ring", lambda: [even(ring, 5000)], 1e12),
    ("A one-way ring", lambda: [even(ring, 5000)], 1e7),
    ("20 weakly coupled blocks", lambda: blocks(20, 3000, 1e-8), 1e12),
    ("500 weakly coupled blocks", lambda: blocks(500, 100, 1e-5), 1e12),
    ("100 weakly coupled blocks", lambda: blocks(100, 1000, 1e-11), 1e12),
)


def run():
    heading("Hard chains, shuffled", "Chain", "States", "Question", "Time", "Relative error")
    for name, make, time in CASES:
        parts, shares = zip(*make(), strict=True)
        rates, order = shuffled(independent(*parts))
        model, exact = Model(rates, failed=1), reduce(np.kron, shares)[order]
        if time is None:
            _report(name, model, "steady state", model.steady, exact)
        else:
            if name == "A line":
                exact[1] += still_to_mix(parts[0], *order[:2].tolist(), time)
            _report(name, model, f"U({time:g})", partial(model.unavailability, time), exact[1])
    failure = np.geomspace(1e-7, 1, 15)
    model, exact = systems.parallel(failure), np.prod(-np.expm1(-failure * 1e7))
    _report("15 units, not repaired", model, "F(1e7)", partial(model.unreliability, 1e7), exact)


def _report(name, model, question, solve, exact):
    def outcome():
        try:
            return error_text(relative_error(solve(), exact))
        except ModelError:
            return "refused"

    error, taken = timed(outcome)
    question = question.replace("e+0", "e").replace("e+", "e")
    row(name, f"{len(model.names):,}", question, seconds(taken), error)
