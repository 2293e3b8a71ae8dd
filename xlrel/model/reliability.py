"""Measures that stop at the first failure, whatever repairs lead out of the failed states."""

from typing import Any

from ..errors import figure, listing, no_answer
from ..solvers.passage import Passage
from .base import ModelBase


class ReliabilityMeasures(ModelBase):
    def reliability(self, t: Any) -> Any:
        """R(t): the probability of no failure up to `t`, a time or an array of times."""
        return self._probability(self._passage.stopped, self._passage.waiting, t)

    def unreliability(self, t: Any) -> Any:
        """F(t): the probability of a failure by `t`, computed directly and not as 1 − R."""
        return self._probability(self._passage.stopped, self._passage.arrived, t)

    def mttf(self) -> float:
        """The mean time to the first failure."""
        return float(self._certain_failure("The MTTF").time_in.sum())

    def _certain_failure(self, measure: str) -> Passage:
        passage = self._passage
        if passage.stranded.any():
            stranded = listing(self.process.states.chosen(passage.stranded))
            raise no_answer(
                f"{measure} is infinite: the system fails with probability "
                f"{figure(float(passage.ends @ self._down))}, since no failed state can be reached "
                f"from {stranded}. Add the missing transition, or check the failed states."
            )
        return passage
