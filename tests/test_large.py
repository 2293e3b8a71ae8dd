"""Above 200 states: within 1e-9 relative, on chains that defeat plain iteration."""

import functools

import mpmath as mp
import numpy as np
import pytest
from scipy import sparse

from xlrel import Model, ModelError, functions, systems
from xlrel.solvers import large_transient, occupancy, uniformisation

from .support import oracle
from .support.cases import assert_close, benchmark_model
from .support.large import independent, line, line_steady, shuffled, tangle

WEAK = [[0, 1e-12, 0], [3e-13, 0, 2e-14], [0, 5e-12, 0]]
WEARING = [[0, 1e-7, 0], [2e-8, 0, 1e-6], [0, 0, 0]]


@pytest.fixture(params=["narrow", "wide"])
def any_width(request, monkeypatch):
    """Also takes the way of a chain that is too wide to eliminate layer by layer."""
    if request.param == "wide":
        monkeypatch.setattr(occupancy, "_MOST_LAYERED_VALUES", 0)


def assert_promise(actual, exact):
    assert_close(actual, exact, rtol=1e-9, atol=1e-270)


def assert_steady(rates, exact):
    mixed, order = shuffled(rates)
    assert_promise(Model(mixed).steady(), np.asarray(exact)[order])


def two_wells(size, depth):
    """Each half drifts to its own end, by steps that are not rare."""
    up = np.where(np.arange(size - 1) < size // 2, 1 / depth, 1.0)
    return up, up[::-1] * np.where(np.arange(size - 1) == 0, 3, 1)


@pytest.mark.parametrize(
    "name", ["cluster_4", "cluster_64", "embedded_2", "polling_8", "tandem_31"]
)
def test_published_references(name):
    cells, columns, expected = benchmark_model(name)
    names = [name for (name,) in functions.MARKOV_STATES(cells)]

    def values(column):
        return np.array([*map(dict(columns[column]).get, names)])

    for reference in expected["published_reference"]:
        kind, label = reference["kind"], reference.get("label")
        if kind == "steady_probability":
            result = functions.MARKOV_BUSY(cells, columns[label])
        elif kind in ("steady_reward", "cumulative_reward"):
            result = functions.MARKOV_REWARD(
                cells, columns[reference["reward"]], reference.get("t")
            )
        elif kind == "reach_before":
            ends = np.maximum(values(label), values(reference["avoid"])).tolist()
            result = np.ravel(functions.MARKOV_FAILURE_MODES(cells, ends)) @ values(label)
        else:
            times = np.ravel(functions.MARKOV_TIME_IN(cells, columns[label]))
            result = times @ values(reference["reward"])
        if "value" in reference:
            assert_promise(result, reference["value"])
        else:
            assert reference["lower"] <= result <= reference["upper"]


@pytest.mark.parametrize("kind", ["level", "down", "up", "random", "two wells"])
def test_steady_state_of_a_long_line(kind):
    size, random = 100_000, np.random.default_rng(1)
    up, down = {
        "level": (np.ones(size - 1), np.ones(size - 1)),
        "down": (np.full(size - 1, 0.5), np.ones(size - 1)),
        "up": (np.full(size - 1, 1.5), np.ones(size - 1)),
        "random": (random.uniform(1, 2, size - 1), random.uniform(1, 2, size - 1)),
        "two wells": two_wells(size, 1.004),
    }[kind]
    assert_steady(line(up, down), line_steady(up, down))


@pytest.mark.parametrize("repair", [0.5, 1, 1.002])
def test_mttf_of_a_long_line(repair):
    size = 50_000
    mixed, order = shuffled(line(np.ones(size), np.full(size, repair)))
    exact = oracle.birth_death_mttf([1] * size, [repair] * size)
    assert_promise(Model(mixed, order.tolist(), failed=size, start=0).mttf(), float(exact))


def test_a_ring_is_periodic_for_every_iteration():
    rates = 10 ** np.random.default_rng(0).uniform(-6, 2, 30_000)
    ring = sparse.coo_array((rates, (np.arange(30_000), np.roll(np.arange(30_000), -1))))
    assert_steady(ring, 1 / rates / (1 / rates).sum())


def test_a_periodic_tangle_in_whole_steps():
    moves = sparse.kron(np.roll(np.eye(7), 1, axis=1), tangle(1500) + sparse.eye_array(1500), "csr")
    moves = moves + sparse.kron(
        np.roll(np.eye(7), 1, axis=1), sparse.diags_array(4.5 - tangle(1500).sum(axis=1))
    )
    model = Model.from_steps(moves / 5.5, failed=range(1500))
    assert_promise(model.steady(), np.full(10_500, 1 / 10_500))
    assert_promise(model.unavailability([700, 701]), [1, 0])


@pytest.mark.parametrize("block", ["tangle", "grid"])
@pytest.mark.usefixtures("any_width")
def test_weakly_coupled_blocks(block):
    fast = tangle(8100) if block == "tangle" else independent(*[line(np.ones(89), np.ones(89))] * 2)
    rates = independent(WEAK, fast)
    assert_steady(rates, np.repeat(oracle.floats(oracle.steady(WEAK)) / 8100, 8100))
    assert_promise(
        Model(rates, failed=range(16200, 24300)).mttf(), float(sum(oracle.time_in(WEAK, [2])))
    )


@pytest.mark.usefixtures("any_width")
@pytest.mark.parametrize("block", ["tangle", "line"])
def test_wells_with_no_rare_transition_between_them(block):
    up, down = two_wells(40, 8)
    fast = tangle(500) if block == "tangle" else line(np.ones(499), np.ones(499))
    assert_steady(independent(line(up, down), fast), np.repeat(line_steady(up, down) / 500, 500))


def test_a_row_of_weakly_coupled_blocks_too_wide_to_factor(monkeypatch):
    for limit in "_MOST_LAYERED_VALUES", "_QUICK_FACTORING", "_MOST_FACTORING":
        monkeypatch.setattr(occupancy, limit, 0)
    up, down = np.full(7, 1e-13), np.full(7, 2e-13)
    rates = independent(line(up, down), tangle(500))
    assert_steady(rates, np.repeat(line_steady(up, down) / 500, 500))


@pytest.mark.parametrize("seed", range(6))
def test_layers_of_independent_stiff_chains(seed, monkeypatch):
    monkeypatch.setattr(occupancy, "_FIRST_SWEEPS", 0)
    monkeypatch.setattr(occupancy, "_MOST_FACTORING", 0)
    first, second = oracle.random_rates(2 * seed, 6), oracle.random_rates(2 * seed + 1, 5)
    up, down = 10 ** np.random.default_rng(seed).uniform(-2, 0, (2, 79))
    exact = np.kron(*(oracle.floats(oracle.steady(part)) for part in (first, second)))
    assert_steady(independent(first, second, line(up, down)), np.kron(exact, line_steady(up, down)))


def test_thousands_of_weakly_coupled_blocks():
    up, down = np.random.default_rng(0).uniform(1e-15, 2e-15, (2, 2999))
    rates = independent(line(up, down), tangle(10))
    assert_steady(rates, np.repeat(line_steady(up, down) / 10, 10))
    mttf = oracle.birth_death_mttf(up, np.append(0, down[:-1]))
    assert_promise(Model(rates, failed=range(29_990, 30_000)).mttf(), float(mttf))


def test_many_closed_classes():
    rates = sparse.block_diag([[[0]], *[[[0, 1], [3, 0]]] * 2000], format="lil")
    rates[0, 1::2] = np.arange(1, 2001)
    shares = np.arange(1, 2001) / (1000 * 2001)
    assert_promise(Model(rates).steady()[1:], np.outer(shares, [0.75, 0.25]))


@functools.cache
def slow_and_fast(slow, size=2000):
    rates = {"wearing": WEARING, "weak": WEAK, "wells": line(*two_wells(16, 8)).toarray()}[slow]
    count = len(rates)
    failed = range((count - 1) * size, count * size)
    return rates, Model(independent(rates, tangle(size)), failed=failed)


@pytest.mark.parametrize("t", [0.01, 30, 3e3, 1e7, 3e8, 1e12])
@pytest.mark.parametrize("slow", ["wearing", "weak", "wells"])
@oracle.precise
def test_a_slow_mode_that_shows_late(slow, t):
    rates, model = slow_and_fast(slow, 400 if slow == "wells" else 2000)
    stopped = oracle.probabilities(rates, t, [len(rates) - 1])
    flow, integral = oracle.flow_and_integral(rates, t)
    exact = [
        stopped[-1],
        sum(stopped[:-1]),
        flow[0, len(rates) - 1],
        integral[0, len(rates) - 1] / t,
    ]
    measures = (
        model.unreliability,
        model.reliability,
        model.unavailability,
        model.mean_unavailability,
    )
    assert_promise([measure(t) for measure in measures], oracle.floats(exact))


def test_a_start_that_splits_between_two_places_with_different_fates():
    rates = [[0, 1, 1, 0], [0, 0, 0, 1e-19], [0, 0, 0, 1e-17], [0, 0, 0, 0]]
    model = Model(independent(rates, tangle(1500)), failed=range(4500, 6000))
    assert_promise(model.reliability(1e18), (np.exp(-0.1) + np.exp(-10)) / 2)


def test_every_measure_on_a_large_model():
    (rates, large), t = slow_and_fast("weak"), 4e12
    small = Model(rates, failed=2)
    expected, actual = small.summary(t), large.summary(t)
    assert list(actual) == list(expected)
    assert_promise(list(actual.values()), list(expected.values()))
    assert_promise(
        large.probabilities([50, t]), np.repeat(small.probabilities([50, t]) / 2000, 2000, axis=1)
    )
    with pytest.raises(ModelError, match="limited to 1,000 states"):
        large.sensitivity("U")


def test_a_tiny_probability_far_along_a_line_of_stages():
    model = Model(sparse.eye_array(5001, k=1))
    for t in (4000, 5000):
        assert_promise(model.unreliability(t), float(mp.gammainc(5000, 0, t, regularized=True)))
    assert_promise(model.unreliability(1e12), 1)


def test_a_long_line_that_mixes_too_slowly_to_walk(monkeypatch):
    monkeypatch.setattr(uniformisation, "_MOST_WORK_TO_SETTLE", 1e8)
    size = 6000
    model = Model(line(np.ones(size), np.ones(size)), failed=size)
    angles = (2 * np.arange(size) + 1) * np.pi / (2 * size + 1)
    for t in (2e7, 1e8):
        terms = np.exp(-4 * np.sin(angles / 2) ** 2 * t) * np.cos(angles / 2) / np.tan(angles / 2)
        assert_promise(model.reliability(t), terms @ (-1.0) ** np.arange(size) * 2 / (2 * size + 1))
    assert_promise(model.unavailability(1e12), 1 / (size + 1))


def test_a_built_system_of_12_different_units():
    failure = np.geomspace(1e-5, 1e-2, 12)
    model, down = systems.parallel(failure, 0.5, 12), failure / (failure + 0.5)
    assert_promise(
        model.unavailability([2, 1e12]),
        [np.prod(down * -np.expm1(-2 * (failure + 0.5))), down.prod()],
    )
    assert_promise(model.unavailability(), down.prod())


def test_what_does_not_converge_is_refused(monkeypatch):
    monkeypatch.setattr(occupancy, "_MOST_LAYERED_VALUES", 0)
    monkeypatch.setattr(occupancy, "_MOST_SWEEP_WORK", 0)
    monkeypatch.setattr(occupancy, "_MOST_FACTORING", 0)
    with pytest.raises(ModelError, match="did not converge"):
        Model(independent(*[line(np.ones(99), np.ones(99))] * 2)).steady()


def test_an_oscillation_that_outlasts_the_limit_on_work_is_refused(monkeypatch):
    monkeypatch.setattr(uniformisation, "_MOST_WORK_TO_SETTLE", 1e8)
    monkeypatch.setattr(large_transient, "_MOST_SQUARING", 0)
    ring = sparse.eye_array(20_000, k=1) + sparse.eye_array(20_000, k=-19_999)
    with pytest.raises(ModelError, match="past the limit on work"):
        Model(ring, failed=range(5000)).availability(1e7)
