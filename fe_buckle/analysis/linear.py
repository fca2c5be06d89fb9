"""Linear static analysis."""

from dataclasses import replace

import numpy as np

from fe_buckle.analysis.overflow import guarded, require_finite
from fe_buckle.analysis.results import State
from fe_buckle.arrays import Floats, place
from fe_buckle.errors import InputError
from fe_buckle.fem.limits import check_model
from fe_buckle.fem.mechanisms import check_supports
from fe_buckle.fem.model import Configuration, Loads, Model
from fe_buckle.fem.sparse.solver import Solver
from fe_buckle.fem.structure import Structure, active_freedoms


def supported_structure(
    model: Model, *, large: bool = False, plastic: bool = False, wet: bool = False
) -> Structure:
    """The structure of a model that can carry its loads."""
    check_model(model, plastic)
    active = active_freedoms(model)
    check_supports(model, active)
    lost = ((model.loads.forces != 0) | (model.fixed_loads.forces != 0)) & ~active
    if lost.any():
        where = place(model.nodes[lost.any(axis=1).argmax()])
        raise InputError(f"a moment acts at {where}, where only pin-ended bars meet")
    structure = Structure(model, large=large, plastic=plastic, wet=wet)
    if not structure.pattern.size:
        raise InputError("the supports restrain every degree of freedom of the model")
    return structure


def slack_warnings(model: Model) -> list[str]:
    said = "A linear analysis ignores a bar's slack, so it overestimates the bar's restraint."
    return [said] * any(bar.slack and bar.stage == 1 for bar in model.bars)


def require_scaled_load(model: Model) -> None:
    if not model.loads:
        raise InputError("there is no load to scale: add a load that is neither fixed nor zero")


class LinearSystem:
    """The factorised elastic stiffness. Residual stresses play no part in a linear analysis."""

    def __init__(self, model: Model, *, wet: bool = False) -> None:
        self.structure = supported_structure(replace(model, residual_strain=None), wet=wet)
        self.stiffness = self.structure.stiffness()
        self.solver = Solver(self.structure.pattern)
        self.solver.factorise(self.stiffness.values)

    def displacements(self, loads: Loads) -> Floats:
        structure, at = self.structure, self.structure.undeformed
        forces = structure.vector(at, structure.external_forces(at, loads))
        free = self.solver.solve_checked(forces - self.stiffness.forces_from(loads.displacements))
        return structure.moved(at, structure.pattern.nodal(free) + loads.displacements).u


def state_of(
    structure: Structure, at: Configuration, factor: float, unbalanced: Floats, stage: int = 1
) -> State:
    """The state after the last `internal_forces`. unbalanced: internal less external forces."""
    shells, reactions = structure.shells, structure.reactions(at, unbalanced)
    cells = *shells.resultants(), shells.state.largest.copy(), shells.usage(), *shells.face_values()
    slips = structure.studs[0].strains[:, 0] if structure.studs else None
    beams = tuple(elements.stresses[:, 0] for elements in structure.beams)
    return State(factor, at.u, reactions, *cells, structure.bars.tension, stage, slips, beams)


@guarded()
def linear_static(model: Model, factor: float = 1.0) -> State:
    """The response to the unscaled loads and this multiple of the scaled ones together."""
    loads = model.dead_loads.plus(factor, model.loads)
    if not loads:
        raise InputError("there is no load: add one that is not zero")
    system = LinearSystem(model)
    structure, u = (
        system.structure,
        system.displacements(model.fixed_loads.plus(factor, model.loads)),
    )
    if model.construction_loads:
        steel = LinearSystem(model, wet=True)
        structure, early = steel.structure, steel.displacements(model.construction_loads)
        structure.internal_forces(Configuration(early, structure.undeformed.rotations))
        structure.set_concrete()
        u = u + early
    at = Configuration(u, structure.undeformed.rotations)
    unbalanced = structure.internal_forces(at) - structure.external_forces(at, loads)
    state = state_of(structure, at, factor, unbalanced)
    require_finite(state.reactions, state.strains, state.stresses)
    return state


def face_stress(forces: Floats, moments: Floats, thickness: Floats) -> Floats:
    """Each elastic cell's von Mises stress on its worse face."""
    t = thickness[:, None, None]
    stress = np.stack([forces / t + sign * 6 * moments / t**2 for sign in (1, -1)])
    squared = 1.5 * (stress**2).sum(axis=(2, 3)) - 0.5 * np.trace(stress, axis1=2, axis2=3) ** 2
    return np.sqrt(np.maximum(squared.max(axis=0), 0.0))
