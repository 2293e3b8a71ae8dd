"""The model that users hold, which gathers every family of measures."""

from .periodic import PeriodicTests
from .regenerative import RegenerativeMeasures
from .sensitivities import Sensitivities
from .summary import Summaries
from .working import Working


class Model(Summaries, Sensitivities, PeriodicTests, RegenerativeMeasures, Working):
    """A Markov reliability model.

    >>> model = Model([[0, 0.0005, 0], [0.1, 0, 0.002], [0, 0, 0]])
    >>> round(model.mttf())
    102500

    A measure of `t` takes a time or an array of times, and returns a float or an array of that
    shape. Times are in the unit of the rates. A refusal raises `ModelError`.
    """
