"""The questions that every kind of model answers, or refuses with a cause."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import NO_ANSWER, LeftOpen, ModelError
from ..solvers.support.work_limit import LIMIT, OutOfWork, allowance
from .states import as_floats, only_time


class Measure(NamedTuple):
    key: str
    label: str
    method: str
    is_probability: bool = False


B10 = Measure("b10_life", "B10 life", "life")
OVERALL = (
    Measure("mttf", "MTTF", "mttf"),
    B10,
    Measure("availability", "Availability", "availability", True),
    Measure("unavailability", "Unavailability", "unavailability", True),
    Measure("failure_frequency", "Failure frequency", "failure_frequency"),
    Measure("mtbf", "MTBF", "mtbf"),
    Measure("mut", "Mean up time", "mean_up_time"),
    Measure("mdt", "Mean down time", "mean_down_time"),
)
TIMED = (
    Measure("reliability", "Reliability R(t)", "reliability", True),
    Measure("unreliability", "Unreliability F(t)", "unreliability", True),
    Measure("hazard", "Hazard h(t)", "hazard"),
    Measure("availability_at", "Availability A(t)", "availability", True),
    Measure("unavailability_at", "Unavailability U(t)", "unavailability", True),
    Measure("mean_availability", "Mean availability to t", "mean_availability", True),
    Measure("mean_unavailability", "Mean unavailability to t", "mean_unavailability", True),
)


class Measures(ABC):
    """`t` is a time or an array of times. Where it may be left out, that means the long run."""

    @abstractmethod
    def reliability(self, t: Any) -> Any: ...

    @abstractmethod
    def unreliability(self, t: Any) -> Any: ...

    @abstractmethod
    def hazard(self, t: Any) -> Any: ...

    @abstractmethod
    def life(self, reliability: Any) -> Any: ...

    @abstractmethod
    def mttf(self) -> float: ...

    @abstractmethod
    def availability(self, t: Any = None) -> Any: ...

    @abstractmethod
    def unavailability(self, t: Any = None) -> Any: ...

    @abstractmethod
    def failure_frequency(self, t: Any = None) -> Any: ...

    @abstractmethod
    def mean_availability(self, t: Any) -> Any: ...

    @abstractmethod
    def mean_unavailability(self, t: Any) -> Any: ...

    @abstractmethod
    def mean_failure_frequency(self, t: Any) -> Any: ...

    @abstractmethod
    def mtbf(self) -> float: ...

    @abstractmethod
    def mean_up_time(self) -> float: ...

    @abstractmethod
    def mean_down_time(self) -> float: ...

    def importance(self, measure: str = "U", t: Any = None) -> list[Any]:
        raise ModelError(
            "Importance ranks the components of a component table, and this model lists states. "
            "Use MARKOV_SENSITIVITY, which ranks its rates."
        )

    @property
    def may_be_bounded(self) -> bool:
        """Whether some results come from the likely states, rounded to their proven digits."""
        return False

    @property
    def has_times(self) -> bool:
        """Whether it says more than its mean times and its long run."""
        return True

    def summary(self, t: Any = None) -> dict[str, float]:
        """Each measure that has a value, by its label."""
        outcomes, time = {}, None if t is None else only_time(as_floats(t, "t"))
        with allowance(2 * LIMIT):
            for measure, outcome in self._each_outcome(time):
                # Leaving this row out would say that the model has no such measure.
                if isinstance(outcome, OutOfWork):
                    raise OutOfWork(f"{measure.label}: {outcome}")
                outcomes[measure] = outcome
        values = {m.label: v for m, v in outcomes.items() if not isinstance(v, ModelError)}
        if not values:
            raise outcomes[OVERALL[0]]
        return values

    def outcomes(self, t: Any = None) -> dict[Measure, Any]:
        """Each measure's value, or the `ModelError` that says why it has none."""
        return dict(self._each_outcome(t))

    def _each_outcome(self, t: Any) -> Iterator[tuple[Measure, Any]]:
        calls = [(m, [0.9] * (m is B10)) for m in OVERALL if self.has_times or m is not B10]
        for measure, arguments in calls + [(measure, [t]) for measure in TIMED if t is not None]:
            try:
                yield measure, getattr(self, measure.method)(*arguments)
            except ModelError as refusal:
                if refusal.code != NO_ANSWER and not isinstance(refusal, LeftOpen):
                    raise
                yield measure, refusal
