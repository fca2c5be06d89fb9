"""Solves a model's equations, each for one degree of freedom that nothing else has taken."""

from collections import defaultdict

import numpy as np

from fe_buckle.arrays import place
from fe_buckle.case.common import CaseTables
from fe_buckle.errors import InputError
from fe_buckle.fem.model import Equation, Model
from fe_buckle.model.assembly import Assembly
from fe_buckle.model.equations import as_spring

Row = dict[int, float]
NOTHING = 1e-7  # of an equation's largest term
STIFF = 1e5  # times E t


def solve_equations(case: CaseTables, assembly: Assembly) -> None:
    """By Gauss-Jordan elimination, so they may be in any order, in chains, or repeated.

    One that is left with only restrained and rigidly linked terms becomes a very stiff spring.
    """
    if not (model := assembly.model).equations:
        return
    side = float(
        np.median(np.linalg.norm(np.diff(model.nodes[model.cells[:, :2]], axis=1), axis=2))
    )
    scale = [1.0] * 3 + [1 / side] * 3  # of a term, so that rotations compare with translations
    master = {
        6 * n + d: link.master
        for link in model.links
        for n in link.nodes.tolist()
        for d in link.dofs
    }
    held = model.held.ravel().tolist()
    solved, users, springs = dict[int, Row](), defaultdict[int, set[int]](set), []
    for equation in model.equations:
        terms = list(zip(equation.dofs.tolist(), equation.weights.tolist(), strict=True))
        least, row = NOTHING * max(abs(w) * scale[dof % 6] for dof, w in terms), Row()
        for dof, weight in terms:
            _add(row, weight, solved.get(dof, {dof: 1.0}))
        sizes = {dof: size for dof, w in row.items() if (size := abs(w) * scale[dof % 6]) > least}
        row, above = {dof: row[dof] for dof in sizes}, _masters(master, sizes)
        free = [d for d in sizes if not (held[d] or d in master or d // 6 in above)]
        if free:
            largest = max(sizes[dof] for dof in free)
            pivot = next(dof for dof in free if sizes[dof] >= 0.2 * largest)
            weight = row.pop(pivot)
            solved[pivot] = {dof: -w / weight for dof, w in row.items()}
            for user in (changed := users.pop(pivot, set())):
                _add(solved[user], solved[user].pop(pivot), solved[pivot])
            for dof in row:
                users[dof] |= {pivot, *changed}
        elif all(held[dof] for dof in row):
            _check_met(model, row)
        else:
            stiffness = STIFF * max(m.E for m in model.materials) * model.thickness.max()
            springs.append(as_spring(_equation(row), stiffness / max(sizes.values()) ** 2))
    assembly.change(equations=tuple(_equation({dof: -1.0} | row) for dof, row in solved.items()))
    assembly.add("couplings", *springs)


def _add(row: Row, factor: float, other: Row) -> None:
    for dof, weight in other.items():
        row[dof] = row.get(dof, 0.0) + factor * weight


def _equation(row: Row) -> Equation:
    return Equation(np.array(list(row)), np.array(list(row.values())))


def _masters(master: dict[int, int], dofs: Row) -> set[int]:
    """The nodes that these follow through any chain of links."""
    found, new = set[int](), {master[dof] for dof in dofs if dof in master}
    while new:
        found |= new
        new = {master[d] for n in new for d in range(6 * n, 6 * n + 6) if d in master} - found
    return found


def _check_met(model: Model, row: Row) -> None:
    for loads in (model.loads, model.dead_loads):
        terms = loads.displacements.ravel()[list(row)] * list(row.values())
        if abs(terms.sum()) > 1e-4 * np.abs(terms).sum():
            raise InputError(
                "the supports and prescribed displacements at "
                f"{place(model.nodes[min(row) // 6])} contradict an equation, a tie or a support "
                "in local axes there. Remove one of them"
            )
