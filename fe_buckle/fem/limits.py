"""Refuses a model whose numbers floating-point arithmetic cannot work with."""

from collections.abc import Iterator

import numpy as np

from fe_buckle.arrays import Values
from fe_buckle.errors import InputError
from fe_buckle.fem.model import Model
from fe_buckle.fem.shell.quad import area_vectors

# Products of several such numbers neither overflow nor vanish.
SMALLEST, LARGEST = 1e-30, 1e30
# Bending and membrane stiffness differ by the square of this ratio, which must leave some digits.
THINNEST, THICKEST = 1e-6, 1e3  # of the model's size
LEAST_YIELD_STRAIN = 1e-5  # below it, steel is so nearly rigid-plastic that the iteration crawls


def check_model(model: Model, plastic: bool) -> None:
    for name, values, may_vanish in _quantities(model):
        sizes = np.abs(np.ravel(values))
        largest = sizes.max(initial=0.0)
        smallest = (largest or 1.0) if may_vanish else np.min(values, initial=1.0)
        if not (smallest >= SMALLEST and largest <= LARGEST):
            raise InputError(
                f"{name} is {smallest if largest <= LARGEST else largest:g}, outside the range of "
                f"{SMALLEST:g} to {LARGEST:g} that the solver accepts. Inputs are in N and mm"
            )
    if any(not -1 < material.nu <= 0.5 for material in model.materials):
        raise InputError("Poisson's ratio must be above -1 and at most 0.5")
    for m in model.materials:
        if plastic and m.hardening and m.hardening[-1][1] < LEAST_YIELD_STRAIN * m.E:
            raise InputError(
                f"a strength of {m.hardening[-1][1]:g} is below {LEAST_YIELD_STRAIN:g} of "
                f"E = {m.E:g}. Are both in MPa?"
            )
    for name, values in (("thickness", model.thickness), ("offset", np.abs(model.offset))):
        too_thin = name == "thickness" and np.min(values) < THINNEST * model.size
        if too_thin or np.max(values) > THICKEST * model.size:
            raise InputError(
                f"a plate's {name} of {np.min(values) if too_thin else np.max(values):g} mm is "
                f"out of all proportion to a model {model.size:g} mm across. Are both in mm?"
            )
    for stage, until in [(model.stage, model.until_stage)] + [
        (bar.stage, bar.until_stage) for bar in model.bars
    ]:
        if np.any(np.not_equal(until, 0) & np.less_equal(until, stage)):
            raise InputError(
                "a part's until_stage must be later than the stage at which it is added"
            )


def _quantities(model: Model) -> Iterator[tuple[str, Values, bool]]:
    """Each with whether it may be zero or negative. Then only its largest value matters."""
    yield "the largest coordinate", model.nodes, True
    areas = np.linalg.norm(area_vectors(model.nodes[model.cells]), axis=2)
    yield "an element's area", areas, False
    yield "a thickness", model.thickness, False
    yield "the largest offset", model.offset, True
    yield "E", [material.E for material in model.materials], False
    yield "the largest density", [material.density for material in model.materials], True
    yield "a yield stress", [s for m in model.materials for _, s in m.hardening], False
    yield "the stiffest spring", model.springs, True
    for coupling in model.couplings:
        yield "a coupling's stiffness", coupling.matrix, True
    yield "a bar's length", [bar.length for bar in model.bars], False
    yield "a bar's E A", [bar.rigidity for bar in model.bars], False
    yield "a bar's slack", [bar.slack for bar in model.bars], True
    if model.residual_strain is not None:
        yield "the largest residual strain", model.residual_strain, True
    for loads in filter(None, (model.loads, model.fixed_loads, model.construction_loads)):
        yield "the largest force", loads.forces, True
        yield "the largest prescribed displacement", loads.displacements, True
        yield "the largest pressure", loads.pressure, True
