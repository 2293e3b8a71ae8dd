"""The model that the model, failed and start arguments describe together."""

from typing import Any

from ..model import Model
from .cache import Cache, fingerprint
from .layouts import read_layout
from .per_state import is_left_out, read_start, read_states
from .reading import Reading

# A sheet calls many functions on one range, so models are kept with what they have solved.
_BUDGET_BYTES = 256e6
_readings: Cache[tuple[Reading, Model]] = Cache(_BUDGET_BYTES)
_variants: Cache[Model] = Cache(_BUDGET_BYTES)


def read_model(model: Any, failed: Any = None, start: Any = None) -> Model:
    key = fingerprint(model)
    if failed is None and start is None:
        return _read(model, key)[1]
    variant_key = key, fingerprint(failed), fingerprint(start)
    variant = _variants.get(variant_key)
    if variant is None:
        plain = _read(model, key)[1]
        states = plain.process.states
        variant = plain.given(
            None if is_left_out(failed) else read_states(failed, states, "failed"),
            None if is_left_out(start) else read_start(start, states),
        )
        _variants.put(variant_key, variant, _weight(variant))
    return variant


def read_range(model: Any) -> Reading:
    return _read(model, fingerprint(model))[0]


def forget_models() -> None:
    _readings.clear()
    _variants.clear()


def _read(cells: Any, key: bytes) -> tuple[Reading, Model]:
    entry = _readings.get(key)
    if entry is None:
        reading = read_layout(cells)
        first = [0.0] * len(reading.process.states)
        first[reading.first] = 1.0
        entry = reading, Model(reading.process, None, reading.marked, first)
        _readings.put(key, entry, _weight(entry[1]))
    return entry


def _weight(model: Model) -> float:
    """About the bytes that a model holds once it has answered a few questions."""
    size = len(model.names)
    return float(100e3 + min(size * size * 1000, 64e6) + 200 * model.process.rates.size)
