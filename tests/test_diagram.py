"""State diagrams: nothing overlaps, or no diagram is drawn."""

import itertools

import numpy as np
import pytest

from xlrel.kit.diagram import draw
from xlrel.kit.diagram.routing import curve

from .support import oracle


def touches(box, points):
    return (np.abs(points - box.centre) < box.half).all(axis=1).any()


@pytest.mark.parametrize("seed", range(15))
def test_nothing_overlaps(seed):
    rates = oracle.random_rates(seed, size=2 + seed % 7)
    arrows = [(a, b, f"{rates[a, b]:.3g}") for a, b in np.argwhere(rates).tolist()]
    names = [f"State {n} " + "of a long name " * (n == 1) for n in range(len(rates))]
    diagram = draw(names, [False] * len(names), arrows)
    labels = [arrow.label for arrow in diagram.arrows]
    for one, other in itertools.combinations(diagram.states + labels, 2):
        assert (np.abs(one.centre - other.centre) >= one.half + other.half).any()
    for arrow in diagram.arrows:
        points = curve(arrow.controls, np.linspace(0, 1, 200))
        assert not any(
            touches(box, points) for box in diagram.states + labels if box is not arrow.label
        )
    assert diagram.width <= 1280.001


def test_a_long_chain_winds_to_fit():
    arrows = [(a, b, "0.001") for k in range(11) for a, b in ((k, k + 1), (k + 1, k))]
    assert draw([f"{k} of 11 down" for k in range(12)], [False] * 12, arrows).scale >= 1


def test_a_model_too_large_to_read_is_not_drawn():
    assert draw(list("abcdefghijklm"), [False] * 13, [(0, 1, "1")]) is None
