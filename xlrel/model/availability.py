"""Measures of the whole model, repairs included."""

from typing import Any

from ..solvers.arrays import Floats
from .base import ModelBase, check_result_size


class AvailabilityMeasures(ModelBase):
    def steady(self) -> Floats:
        """The long-run probability of each state; with several closed classes, from the start."""
        return self.chain.limit.copy()

    def probabilities(self, t: Any) -> Floats:
        """The probability of each state at `t`, along a last axis."""
        times = self._times(t)
        check_result_size(times.size, len(self.names))
        return self.chain.at(times.ravel()).reshape(*times.shape, len(self.names))

    def availability(self, t: Any = None) -> Any:
        """The probability of working at `t`, or in the long run."""
        return self._share(self._up, t)

    def unavailability(self, t: Any = None) -> Any:
        """The probability of being failed at `t`, or in the long run, computed directly."""
        return self._share(self._down, t)

    def busy(self, states: Any, t: Any = None) -> Any:
        """The probability of being in these states at `t`, or in the long run."""
        return self._share(self.process.states.flags(states, "states").astype(float), t)

    def _share(self, states: Floats, t: Any) -> Any:
        if t is None:
            return min(float(self.chain.limit @ states), 1.0)
        return self._probability(self.chain, states, t)
