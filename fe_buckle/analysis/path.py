"""Non-linear analysis: residual stresses settle, the fixed loads go on, then each stage runs."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fe_buckle.analysis.equilibrium import Constraint, Equilibrium, InterruptedAnalysis, Point
from fe_buckle.analysis.follower import Control, Follower, Until
from fe_buckle.analysis.linear import require_scaled_load, state_of, supported_structure
from fe_buckle.analysis.overflow import guarded
from fe_buckle.analysis.release import release
from fe_buckle.analysis.results import Path, State, Stop
from fe_buckle.analysis.settling import settle
from fe_buckle.errors import InputError
from fe_buckle.fem.mechanisms import check_supports
from fe_buckle.fem.model import Loads, Model
from fe_buckle.fem.sparse.solver import SingularMatrixError
from fe_buckle.fem.structure import Structure, active_freedoms

DOUBTFUL_STRAIN = 0.5


@guarded()
def follow_path(
    model: Model,
    stages: Sequence[Control],
    *,
    large: bool,
    plastic: bool,
    on_step: Callable[[State], None] = lambda state: None,
    interrupted: Callable[[], bool] = lambda: False,
) -> Path:
    """`on_step` gets each state from λ = 0 on."""
    require_scaled_load(model)
    structure = supported_structure(model, large=large, plastic=plastic, wet=True)
    _check_stages(structure, len(stages))
    equilibrium = Equilibrium(structure, stages[0].tolerance, interrupted)
    factors: list[float] = []
    warnings: list[str] = []
    stage = 1

    def record(point: Point) -> None:
        factors.append(point.factor)
        state = state_of(structure, point.at, point.factor, point.unbalanced, stage)
        on_step(replace(state, kept=equilibrium.kept))

    try:
        point, stop = _unscaled_state(equilibrium, warnings)
        equilibrium.apply(model.dead_loads, model.loads)
        for stage, control in enumerate(stages, 1):
            if stop is not Stop.TARGET:
                break
            if stage > 1:
                structure.begin_stage(stage)
            if structure.leaving:
                if (released := release(equilibrium, point)) is None:
                    stop = Stop.RELEASE
                    break
                record(point := released)
            structure.begin_step(0.0)
            follower = Follower(equilibrium, equilibrium.point(point.at, point.factor), control)
            if stage == 1 and follower.arrived:
                raise InputError(
                    "the first target in `until` is already reached under the fixed loads alone"
                )
            if stage == 1:
                record(follower.point)
            if follower.arrived:
                warnings.append(
                    f"Stage {stage} was skipped: its target was already reached at its start."
                )
                continue
            try:
                stop, point = follower.run(record), follower.point
            finally:
                warnings += follower.warnings
    except InterruptedAnalysis:
        stop = Stop.INTERRUPTED
    except SingularMatrixError:
        if len(factors) < 2:
            raise
        stop = Stop.NO_CONVERGENCE
    if large and (strain := structure.shells.state.largest.max()) > DOUBTFUL_STRAIN:
        warnings.append(
            f"The plastic strain reaches {strain:.0%}, where steel would tear or fold onto itself. "
            "Neither is modelled."
        )
    work = equilibrium.iterations, equilibrium.solver.factorisations
    return Path(np.array(factors), stop, *work, tuple(warnings))


def _check_stages(structure: Structure, stages: int) -> None:
    model, at = structure.model, structure.undeformed
    forces = structure.vector(at, structure.external_forces(at, model.loads))
    if not (forces.any() or model.loads.displacements.any()):
        raise InputError("the scaled loads all act on supports, and move nothing")
    for stage in np.union1d(structure.shells.until_stage, structure.bars.until_stage):
        if 1 < stage <= stages:
            check_supports(model, active_freedoms(model), int(stage))


def _relaxed(equilibrium: Equilibrium, start: Point, warnings: list[str]) -> Point | None:
    """The equilibrium that residual stresses find alone. They may buckle a slender plate."""
    equilibrium.scale_to_residual_stresses()
    unloaded = Constraint(np.zeros_like(start.at.u), 1.0, 0.0)
    point = equilibrium.correct(start, unloaded)
    if point and not equilibrium.negative_pivots:
        return point
    unstable = equilibrium.negative_pivots
    if point is None:
        equilibrium.structure.begin_step(0.0)  # a diverged trial is no first guess
    point = settle(equilibrium, equilibrium.point((point or start).at, 0.0), unloaded)
    if point and unstable:
        moved = np.linalg.norm(point.at.u[:, :3], axis=1).max()
        warnings.append(f"The residual stresses alone buckle the model, by up to {moved:.2g}.")
    return point


def _unscaled_state(equilibrium: Equilibrium, warnings: list[str]) -> tuple[Point, Stop]:
    """The state at load factor 0."""
    model = equilibrium.structure.model
    none = Loads.none(len(model.nodes), len(model.cells))
    equilibrium.apply(none, model.loads)
    point = equilibrium.point(equilibrium.structure.undeformed, 0.0)
    if model.residual_strain is not None and model.residual_strain.any():
        if (relaxed := _relaxed(equilibrium, point, warnings)) is None:
            return point, Stop.RESIDUAL
        equilibrium.commit(point := relaxed)
    point, stop = _preloaded(equilibrium, point, none, model.construction_loads, warnings)
    equilibrium.structure.set_concrete()
    if stop is not Stop.TARGET:
        return point, stop
    return _preloaded(
        equilibrium, point, model.construction_loads or none, model.fixed_loads, warnings
    )


def _preloaded(
    equilibrium: Equilibrium, point: Point, present: Loads, added: Loads | None, warnings: list[str]
) -> tuple[Point, Stop]:
    if not added:
        return point, Stop.TARGET
    equilibrium.apply(present, added)
    preload = Follower(
        equilibrium, equilibrium.point(point.at, 0.0), Control(Until(1.0), "load", 5)
    )
    stop = preload.run(lambda point: None)
    carried = stop in (Stop.TARGET, Stop.TOO_NEAR) and not preload.stable.negative_pivots
    name = "fixed" if added is equilibrium.structure.model.fixed_loads else "construction"
    warnings += [f"While the {name} loads were applied: {said}" for said in preload.warnings]
    if not (carried or stop is Stop.TARGET):
        warnings.append(f"The {name} loads stopped at {preload.point.factor:.1%}: {stop}.")
    return preload.point._replace(factor=0.0), Stop.TARGET if carried else Stop.FIXED_LOADS
