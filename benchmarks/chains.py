"""The chains that the benchmark solves."""

import csv
import gzip
from pathlib import Path

import numpy as np

MODELS = Path(__file__).parents[2] / "shared" / "models"


def cluster(size):
    """The name, cells and labels of a workstation cluster, generated where it is not at hand."""
    folder = MODELS / f"cluster_{size}"
    if not folder.is_dir():
        return (f"generated plant of {size}", *generated(size))
    with gzip.open(folder / "transitions.csv.gz", "rt") as stream:
        header, *rows = csv.reader(stream)
    with gzip.open(folder / "states.csv.gz", "rt") as stream:
        states = list(csv.DictReader(stream))
    labels = {
        label: np.array([state[label] == "1" for state in states])
        for label in ("premium", "not_minimum")
    }
    return folder.name, [header, *([a, b, float(rate)] for a, b, rate in rows)], labels


def generated(size):
    """Two banks of `size` units and five shared parts, at about the cluster's size and speed."""
    shape = (size + 1, size + 1, 2, 2, 2, 2, 2)
    down = np.indices(shape).reshape(len(shape), -1)
    failure = (0.002, 0.002, 2e-4, 2.5e-4, 2.5e-4, 1e-3, 1e-3)
    repair = (2.0, 2.0, 0.125, 0.25, 0.25, 20.0, 20.0)
    states, cells = np.arange(down.shape[1]), [["from", "to", "rate"]]
    for part, (failed, count) in enumerate(zip(down, shape, strict=True)):
        stride = int(np.prod(shape[part + 1 :]))
        for step, rates in (
            (stride, (count - 1 - failed) * failure[part]),
            (-stride, (failed > 0) * repair[part]),
        ):
            moving = zip(states[rates > 0].tolist(), rates[rates > 0].tolist(), strict=True)
            cells += [[f"s{state}", f"s{state + step}", rate] for state, rate in moving]
    lost = down[0] + down[1]
    both_switches = (down[3] & down[4]) > 0
    return cells, {
        "premium": (lost < 6) & (down[2] == 0),
        "not_minimum": (lost > size * 1.25) | both_switches,
    }
