"""Times the sparse solver beside feral's, in this process."""

from functools import partial
from timeit import repeat

import feral
import numpy as np

import fe_buckle as fb
from fe_buckle.analysis.linear import LinearSystem
from fe_buckle.case.read import tables_of
from fe_buckle.commands.problem import Problem


def _best(call, *arguments):
    return round(1e3 * min(repeat(partial(call, *arguments), number=1, repeat=5)), 1)


def solver(folder, threads, sizes=(25, 12.5)):
    """B3's stiffness matrix on one thread. The best of five calls, in milliseconds."""
    for size in sizes:
        case = fb.specimen("b3_plain").with_values({"mesh.size": size})
        system = LinearSystem(Problem(tables_of(case)).model)
        ours, values = system.solver, system.stiffness.values
        lower, load = ours.pattern.lower(values).sorted_indices(), np.ones(ours.pattern.size)
        places = lower.indptr.astype(np.int64), lower.indices.astype(np.int64)
        theirs = feral.Solver(parallel=False, ordering="amf", scaling="none")
        widths = np.diff(ours._plan.layout.starts)
        factorise, solve = _best(ours.factorise, values), _best(ours.solve, load)
        yield {
            "equations": len(load),
            "factorise": factorise,
            "GFLOP/s": round(6**3 * (widths * (widths + 1)).sum() / factorise / 1e6),
            "feral factorise": _best(
                theirs.factor, feral.CscMatrix(len(load), *places, lower.data)
            ),
            "solve": solve,
            "GB/s": round(2 * 8 * 6**2 * widths.sum() / solve / 1e6),
            "feral solve": _best(theirs.solve, load),
        }
