"""Non-linear analysis: residual stresses settle, the fixed loads go on, then each stage runs."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fe_buckle.analysis.equilibrium import Constraint, Equilibrium, InterruptedAnalysis, Point
from fe_buckle.analysis.follower import Control, Follower, Until
from fe_buckle.analysis.linear import require_scaled_load, state_of, supported_structure
from fe_buckle.analysis.results import Path, State, Stop
from fe_buckle.analysis.settling import settle
from fe_buckle.errors import InputError
from fe_buckle.fem.model import Loads, Model

DOUBTFUL_STRAIN = 0.5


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
                    f"Stage {stage} was passed over: its target was behind it at its start."
                )
                continue
            stop, point = follower.run(record), follower.point
            warnings += follower.warnings
    except InterruptedAnalysis:
        stop = Stop.INTERRUPTED
    if large and (strain := structure.shells.state.largest.max()) > DOUBTFUL_STRAIN:
        warnings.append(f"The plastic strain reaches {strain:.0%}, where steel would tear.")
    work = equilibrium.iterations, equilibrium.solver.factorisations
    return Path(np.array(factors), stop, *work, tuple(warnings))


def _relaxed(equilibrium: Equilibrium, start: Point, warnings: list[str]) -> Point | None:
    """The equilibrium that residual stresses find alone. They may buckle a slender plate."""
    equilibrium.scale_to_residual_stresses()
    unloaded = Constraint(np.zeros_like(start.at.u), 1.0, 0.0)
    point = equilibrium.correct(start, unloaded)
    if point and not equilibrium.negative_pivots:
        return point
    if point := settle(equilibrium, equilibrium.point((point or start).at, 0.0), unloaded):
        moved = np.linalg.norm(point.at.u[:, :3], axis=1).max()
        warnings.append(f"The residual stresses alone buckle the model, by up to {moved:.2g} mm.")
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
    point, stop = _preloaded(equilibrium, point, none, model.construction_loads)
    equilibrium.structure.set_concrete()
    if stop is not Stop.TARGET:
        return point, stop
    return _preloaded(equilibrium, point, model.construction_loads or none, model.fixed_loads)


def _preloaded(
    equilibrium: Equilibrium, point: Point, present: Loads, added: Loads | None
) -> tuple[Point, Stop]:
    if not added:
        return point, Stop.TARGET
    equilibrium.apply(present, added)
    preload = Follower(
        equilibrium, equilibrium.point(point.at, 0.0), Control(Until(1.0), "load", 5)
    )
    carried = preload.run(lambda point: None) is Stop.TARGET and not preload.stable.negative_pivots
    return preload.point._replace(factor=0.0), Stop.TARGET if carried else Stop.FIXED_LOADS
