"""The MTTF of stiff models by each method, against the exact birth–death formula."""

import numpy as np
from scipy import sparse

from tests.support.large import line
from tests.support.oracle import birth_death_mttf
from xlrel import Model

from . import storm
from .measuring import error_text, heading, relative_error, row

FAILURE, REPAIR = 1e-4, 0.1


def by_inversion(rates):
    generator = rates - np.diag(rates.sum(axis=1))
    try:
        return np.linalg.inv(-generator[:-1, :-1])[0].sum()
    except np.linalg.LinAlgError:
        return np.nan


def run():
    methods = "xlrel", "Matrix inversion", "Storm, default", "Storm, LU"
    heading("Relative error in the MTTF", "Units in parallel", "Exact MTTF", *methods)
    for units in 2, 3, 4, 5, 6, 7, 8, 10:
        up = FAILURE * np.arange(units, 0, -1)
        down = np.append(np.full(units - 1, REPAIR), 0)
        exact = float(birth_death_mttf(up, np.roll(down, 1)))
        rates = line(up, down).toarray()
        found = [Model(rates).mttf(), by_inversion(rates)]
        if chain := storm.build(sparse.csr_array(rates), {"down": np.arange(units + 1) == units}):
            found += [storm.checker(chain, 'T=? [F "down"]', way)() for way in ("default", "LU")]
        errors = [error_text(relative_error(mttf, exact)) for mttf in found]
        row(units, f"{exact:.4g}", *errors, *["not installed"] * (len(methods) - len(found)))
