"""A HiGHS solver set up as every search needs it."""

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array

from parallel_mdvrp.model.arrays import Floats


def new_model(
    costs: Floats, matrix: csc_array, lower: ArrayLike, upper: ArrayLike, *, binary: bool
) -> highspy.Highs:
    """Minimise `costs @ x` with `lower <= matrix @ x <= upper`, quietly and on one thread."""
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_ = costs
    model.col_lower_ = np.zeros(len(costs))
    model.col_upper_ = np.full(len(costs), 1.0 if binary else np.inf)
    model.row_lower_, model.row_upper_ = np.asarray(lower, float), np.asarray(upper, float)
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    if binary:
        model.integrality_ = [highspy.HighsVarType.kInteger] * len(costs)
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.passModel(model)
    return solver


def run_model(solver: highspy.Highs) -> None:
    """HiGHS keeps one set of workers per calling thread, and refuses a model that asks for another
    number of them. So a caller's own models must not find ours, nor we theirs."""
    highspy.Highs.resetGlobalScheduler(True)
    try:
        solver.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)
