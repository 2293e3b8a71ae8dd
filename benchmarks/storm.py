"""Storm as a peer, with its fastest settings that give right answers."""

import numpy as np

try:
    import stormpy
    from stormpy import datastructures, environments, models
except ImportError:
    stormpy = None


def build(rates, labels):
    """A CTMC that starts in state 0, or None without Storm. A label has a flag per state."""
    if stormpy is None:
        return None
    size = rates.shape[0]
    builder = datastructures.SparseMatrixBuilder[float](size, size, 0, False, False)
    for state in range(size):
        row = slice(rates.indptr[state], rates.indptr[state + 1])
        moves = sorted(zip(rates.indices[row].tolist(), rates.data[row].tolist(), strict=True))
        # Storm needs a loop on an absorbing state.
        for target, rate in moves or [(state, 1.0)]:
            builder.add_next_value(state, target, rate)
    labelling = models.StateLabeling(size)
    for name, flags in (labels | {"init": np.arange(size) == 0}).items():
        labelling.add_label(name)
        labelling.set_states(name, datastructures.BitVector(size, np.flatnonzero(flags).tolist()))
    parts = models.SparseModelComponents[float](builder.build(), labelling, rate_transitions=True)
    return models.SparseCtmc[float](parts)


def checker(chain, query, method):
    """`method` is "Gauss–Seidel", "LU" or "default"."""
    environment = stormpy.Environment()
    solver = environment.solver()
    if method == "Gauss–Seidel":
        solver.set_linear_equation_solver_type(environments.EquationSolverType.NATIVE)
        solver.native().method = environments.NativeLinearEquationSolverMethod.GAUSS_SEIDEL
        solver.native().precision = stormpy.Rational("1/1000000000000")
    elif method == "LU":
        solver.set_linear_equation_solver_type(environments.EquationSolverType.EIGEN)
        solver.force_exact = True
    (formula,) = stormpy.parse_properties(query)
    return lambda: float(
        stormpy.model_checking(chain, formula, only_initial_states=True, environment=environment)[0]
    )
