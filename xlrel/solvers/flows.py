"""The balance of visits into and out of each state, free of cancellation."""

import numpy as np

from .arrays import Floats, Indices, entries
from .leaky import Leaky


class Flows:
    def __init__(self, system: Leaky) -> None:
        self.totals = system.totals
        self.sources, self.targets, rates = entries(system.rates)
        self.chances = rates / self.totals[self.sources]
        self._leaving = system.leak / self.totals
        own = np.arange(len(self.totals))
        self._places = np.concatenate([self.targets, self.sources, own, own])

    def residual(self, inflow: Floats, visits: Floats) -> Floats:
        """What enters each state less what leaves. Rounding a flow only nudges one rate."""
        flows = visits[self.sources] * self.chances
        terms = np.concatenate([flows, -flows, inflow, -visits * self._leaving])
        return _exact_sums(self._places, terms)


def _exact_sums(places: Indices, terms: Floats) -> Floats:
    """Each term is split at a power of 2, above which its place's sum has no rounding at all."""
    grid = np.ldexp(4.0, np.frexp(np.bincount(places, np.abs(terms)))[1])[places]
    coarse = (grid + terms) - grid
    return np.asarray(np.bincount(places, coarse) + np.bincount(places, terms - coarse))
