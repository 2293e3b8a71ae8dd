"""Parts that fail and are repaired apart are solved alone, and joined by a decision diagram."""

from collections.abc import Callable
from functools import cached_property, partial
from operator import methodcaller

import numpy as np

from ...solvers.support.arrays import ALWAYS_DENSE, Floats
from ...solvers.support.tolerances import LINEAR_SOLVE
from ..bounds import Bounds, exact, rounded
from ..decision_diagram import DecisionDiagram
from ..design import Design
from ..importance import WhatIf
from .layers import Layers, Pairs
from .parts import JoinedPart, Part
from .quadrature import integrals
from .question import Figure, When
from .tested import TestedPart

LARGEST_PART = 12
_VALUES_AT_ONCE, _MOST_COLUMNS = 5_000_000, 20_000
Chances = Callable[[Part], Floats]


class Independent:
    def __init__(self, design: Design, top: int, parts: list[list[int]]) -> None:
        self._design, self._parts = design, [_part(design, members) for members in parts]
        order = [number for members in parts for number in members]
        self._layers = Layers(DecisionDiagram(design.logic, top, order), list(map(len, parts)))

    @property
    def has_one_long_run(self) -> bool:
        return all(part.has_one_long_run for part in self._parts)

    def figure(self, figure: Figure, when: When) -> Bounds:
        return exact(self._over(when, partial(self._figure, figure))[0])

    def what_ifs(self, when: When) -> list[WhatIf]:
        actual, *rows = self._over(when, self._what_ifs)[:, 0].tolist()
        owners = [(number, part) for part in self._parts for number in part.members]
        cases = {}
        for (number, part), row in zip(owners, np.reshape(rows, (len(owners), -1)), strict=True):
            perfect, out, base, gain, swing = row.tolist()
            share = 1e-13 if 1 << len(part.members) <= ALWAYS_DENSE else LINEAR_SOLVE
            # Where the part was solved again, the differences keep only the digits left to them.
            error = share * (base > 0)
            gain, swing = (rounded(x - base, error * max(x, base)) for x in (gain, swing))
            figures = exact(actual), exact(perfect), exact(out), exact(gain), exact(swing)
            cases[number] = WhatIf(*figures, is_solved_again=bool(error))
        return [cases[number] for number in sorted(cases)]

    def _over(self, when: When, figures: Callable[[Chances], Floats]) -> Floats:
        """A row for each of the figures, and a column for each time."""
        if when.times is None:
            return figures(lambda part: part.long_run())
        at, times = partial(self._at, figures), when.times
        if not when.is_mean or not times.any():
            return at(times, 0 * times)
        end = float(times.max())
        edges = np.unique(np.concatenate([[0], times, *(p.tests(end) for p in self._parts)]))
        edges = edges[edges <= end]
        fastest = sum(sorted(part.fastest for part in self._parts)[-3:]) or 1 / end
        totals = np.cumsum(integrals(at, edges, fastest), axis=1)
        means = totals[:, np.searchsorted(edges, times) - 1] / np.where(times, times, 1)
        return means if times.all() else np.where(times, means, at(np.zeros(1), np.zeros(1)))

    def _at(self, figures: Callable[[Chances], Floats], edges: Floats, since: Floats) -> Floats:
        at_once = int(np.clip(_VALUES_AT_ONCE // self._layers.size, 1, _MOST_COLUMNS))
        batches = (slice(low, low + at_once) for low in range(0, len(edges), at_once))
        return np.hstack([figures(methodcaller("at", edges[b], since[b])) for b in batches])

    def _figure(self, figure: Figure, chances_of: Chances) -> Floats:
        chances = list(map(chances_of, self._parts))
        if figure is not Figure.FREQUENCY:
            return self._layers.chance(chances, figure is Figure.DOWN)[None]
        failures = [part.failures for part in self._parts]
        rises = self._layers.rises(chances, [pairs for pairs, _ in failures])
        flows = (
            rates @ (own[before] * rise)
            for own, ((before, _), rates), rise in zip(chances, failures, rises, strict=True)
        )
        return np.asarray(sum(flows))[None]

    def _what_ifs(self, chances_of: Chances) -> Floats:
        """The actual measure; then for each component the perfect and out ones, and three risks.

        The differences from the first risk to the others are its gain and its swing.
        """
        chances = list(map(chances_of, self._parts))
        pairs = list(map(_compared, self._parts))
        rows = [self._layers.chance(chances, of_down=True)]
        given, rises = self._layers.given(chances), self._layers.rises(chances, pairs)
        for part, own, down, pair, rise in zip(
            self._parts, chances, given, pairs, rises, strict=True
        ):
            if part.is_joined_by_spares:
                for perfect, out in (map(chances_of, both) for both in self._variants[part]):
                    terms = perfect * down, out * down, perfect * rise, own * rise, out * rise
                    rows += [term.sum(axis=0) for term in terms]
                continue
            # The others do not notice whether a member works, so nothing is solved again.
            by_member = (np.split(x, len(part.members)) for x in (*pair, rise))
            for works, failed, step in zip(*by_member, strict=True):
                others = own[works] + own[failed]
                terms = (
                    others * down[works],
                    others * down[failed],
                    0 * step,
                    own[failed] * step,
                    others * step,
                )
                rows += [term.sum(axis=0) for term in terms]
        return np.array(rows)

    @cached_property
    def _variants(self) -> dict[Part, list[tuple[Part, Part]]]:
        """Each member perfect, and out for good."""
        again = partial(JoinedPart, self._design)
        return {
            part: [
                (again(part.members, perfect=n), again(part.members, out=n)) for n in part.members
            ]
            for part in self._parts
            if part.is_joined_by_spares
        }


def _part(design: Design, members: list[int]) -> Part:
    if design.components[members[0]].test_interval:
        return TestedPart(design, members)
    is_alone = len(members) == 1 and members[0] not in design.idle
    return Part(design, members) if is_alone else JoinedPart(design, members)


def _compared(part: Part) -> Pairs:
    """Each outcome with none down; or, member by member, each without it and with it."""
    outcomes = np.arange(1 << len(part.members))
    if part.is_joined_by_spares:
        return 0 * outcomes, outcomes
    bits, without = np.nonzero(~outcomes >> np.arange(len(part.members))[:, None] & 1)
    return without, without | 1 << bits
