"""Applies the thesis's frame method to a frame's tables."""

from dataclasses import replace
from math import atan2, ceil, degrees
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from fe_buckle.arrays import Floats
from fe_buckle.design import Region, frame, local, thesis
from fe_buckle.design.curves import bs5950_strength
from fe_buckle.errors import InputError
from fe_buckle.members import statics
from fe_buckle.members.beam import Beam
from fe_buckle.members.region import composite_section, region_with
from fe_buckle.members.slab import stud_places
from fe_buckle.sections.composite import with_bars
from fe_buckle.tables import Positive, Table

STRESS_BLOCK = 0.45  # of the cube strength, in BS 5950-3.1
STUD_FACTOR = 0.8
OVERSTRENGTH = 0.1  # of the toe's hinge, for which the heel is designed


class DesignBasis(Table):
    dead_factor: Positive = 1.4
    imposed_factor: Positive = 1.6
    construction_share: Annotated[float, Field(strict=True, ge=0)] = 0.0
    bar_fy: Positive = 460.0


class FrameMethod:
    """Construction loads are the wet slab's, fixed loads are superimposed, and the rest imposed."""

    def __init__(self, beam: Beam, basis: DesignBasis) -> None:
        self._beam, self._basis, self._toe = beam, basis, max(beam.toe, beam.start)
        self._x = x = np.union1d(statics.sample_points(beam), [beam.length - self._toe, self._toe])
        self._wet, self._finishes, self._imposed = (
            -statics.determinate_moments(beam, loads, x)
            for loads in (
                [load for load in beam.load if load.construction],
                [load for load in beam.load if load.fixed and not load.construction],
                beam.scaled_loads,
            )
        )
        self._dead = self._wet + self._finishes
        if min(self._dead.min(), self._imposed.min()) < -1e-9 * self._imposed.max() or (
            self._imposed.max() <= 0
        ):
            raise InputError("the frame method needs downward loads, and one of them scaled")
        self._factored = basis.dead_factor * self._dead + basis.imposed_factor * self._imposed
        self._bay = min((part.at for part in beam.secondary), default=beam.length)
        self._steel = steel = region_with(beam, self._bay, np.ones(2))
        self._composite = composite_section(beam, steel)
        bars, deck = beam.reinforcement, beam.decking
        layers = [(bars.area, bars.height, bars.fy, beam.steel.E / bars.E)] if bars else []
        self._cracked = steel.cracked.inertia
        if deck and deck.direction == "along" and deck.area:
            layers.append((deck.area, deck.level(beam.slab), deck.fy, 1.0))
        self._reinforced = bool(layers)
        self._hogging = with_bars(
            steel.section, steel.fy, steel.web_strength, layers
        ).plastic_moment
        self._sagging = self._composite.plastic_moment if self._composite else steel.plastic_moment
        self._inertia = (self._composite or steel.cracked).inertia
        self._factor, self._hinge = self._collapse(self._hogging, self._factored)
        toes = self._toe, beam.length - self._toe
        at_toes = self._factor * self._at(self._factored, toes) + self._hogging
        slope = (at_toes[1] - at_toes[0]) / (toes[1] - toes[0])
        # Hogging is positive in this one.
        self._at_collapse = at_toes[0] + slope * (x - toes[0]) - self._factor * self._factored

    def _at(self, diagram: Floats, x: Any) -> Any:
        return np.interp(x, self._x, diagram)

    def _collapse(self, hogging: float, scaled: Floats, fixed: Any = 0.0) -> tuple[float, float]:
        return frame.collapse_factor(self._x, self._toe, hogging + self._sagging, scaled, fixed)

    def _support(self, free: Floats, inertia: float) -> float:
        beam, column = self._beam, self._beam.column
        share = 1.0
        if column and column.section and column.height:
            ratio = column.section.solid.major_inertia * beam.length / (inertia * column.height)
            share = frame.support_share(ratio, column.ends)
        elif column and column.major:
            share = 1 / (1 + 2 * beam.steel.E * inertia / (beam.length * column.major))
        return share * frame.fixed_end_moment(self._x, free)

    def region(self) -> Region:
        """From the column to the first secondary beam, under the moments at collapse."""
        start = self._beam.start
        return region_with(
            self._beam, self._bay, self._at(self._at_collapse, np.linspace(start, self._bay, 401))
        )

    def summary(self) -> dict[str, Any]:
        parts = {
            "plastic": self._plastic(),
            "haunch": self._haunch(),
            "elastic": self._elastic(),
            "serviceability": self._serviceability(),
            "construction": self._construction(),
            "stability": self._stability(),
            "shear_connection": self._shear_connection(),
        }
        return {name: values for name, values in parts.items() if values}

    def _plastic(self) -> dict[str, Any]:
        steel = self._steel
        shear = np.abs(np.diff(self._factored) / np.maximum(np.diff(self._x), 1e-6)).max()
        grade = local.section_class(steel, "bs5950").section
        return {
            "steel_moment_kNm": steel.plastic_moment / 1e6,
            "hogging_moment_kNm": self._hogging / 1e6,
            "sagging_moment_kNm": self._sagging / 1e6,
            "collapse_factor": self._factor,
            "hinge_at_mm": self._hinge,
            "collapse_load_factor": self._collapse(self._hogging, self._imposed, self._dead)[0],
            "with_bare_toes": self._collapse(steel.plastic_moment, self._imposed, self._dead)[0],
            "shear_kN": shear / 1e3,
            "shear_is_low": shear
            <= 0.36 * steel.web_strength * steel.section.web * steel.section.depth,
            "section_is_plastic": grade == 1,
        }

    def _haunch(self) -> dict[str, Any]:
        beam, steel, hogging = self._beam, self._steel, self._hogging
        if not beam.haunch:
            return {}
        heel = frame.heel_strength(steel.plastic_moment, 1 + beam.heel / beam.section.depth)
        usable = heel - OVERSTRENGTH * hogging
        angle = atan2(beam.heel, beam.toe - beam.start)
        force = steel.fy * beam.section.width * beam.section.flange
        forces = frame.toe_forces(force, steel.fy, angle)
        return {
            "heel_strength_kNm": heel / 1e6,
            "heel_moment_kNm": (self._at_collapse[[0, -1]].max() + OVERSTRENGTH * hogging) / 1e6,
            "best_length_mm": frame.best_haunch_length(
                self._x, self._factored, hogging, self._sagging, usable
            ),
            "toe_angle_deg": degrees(angle),
            "cutting_flange_force_kN": forces.cutting_flange / 1e3,
            "stiffener_force_kN": forces.stiffeners / 1e3,
            "weld_stress_MPa": forces.weld_stress,
        }

    def _elastic(self) -> dict[str, Any]:
        beam, x, column, E = self._beam, self._x, self._beam.column, self._beam.steel.E
        support = self._support(self._factored, self._inertia)
        toe = support - self._at(self._factored, (self._toe, beam.length - self._toe)).min()
        grade = int(local.section_class(self._steel, "bs5950").flange)
        found = {
            "inertia_mm4": self._inertia,
            "support_moment_kNm": support / 1e6,
            "toe_moment_kNm": toe / 1e6,
            "redistribution": max(1 - self._hogging / toe, 0.0) if toe > 0 else 0.0,
            "redistribution_limit": frame.redistribution_limit(grade, reinforced=self._reinforced),
        }
        G, give = self._steel.G, 1 / column.major if column and column.major else 0.0
        shortening, shear_at_end = 0.0, self._at(self._imposed, (1, beam.length - 1)).mean()
        if column and column.section and column.height:
            solid = column.section.solid
            rigidities = E * solid.major_inertia, G * solid.shear_area
            shortening = shear_at_end * column.height / (E * solid.area)
            give = frame.column_flexibility(column.height, *rigidities, column.ends)
        hogs = beam.folded(x) < frame.CRACKED_SHARE * beam.length
        shear = G * self._steel.section.shear_area
        for name, at_ends in (("uncracked", self._inertia), ("cracked", self._cracked)):
            inertia = np.where(hogs, float(at_ends), float(self._inertia))
            answer = frame.elastic_frame(x, self._imposed, E * inertia, shear, give)
            found[f"{name}_support_moment_kNm"] = answer.support_moment / 1e6
            found[f"{name}_deflection_mm"] = answer.deflection + shortening
        return found

    def _deflection(self, free: Floats, inertia: float, relief: float = 0.0) -> float:
        support = (1 - relief) * self._support(free, inertia)
        return frame.deflection(self._x, free, self._beam.steel.E * inertia, support)

    def _serviceability(self) -> dict[str, Any]:
        relief = frame.CRACKING_RELIEF * bool(self._composite)
        weight = self._deflection(self._dead + 0.1 * self._imposed, self._inertia)
        found = {
            "imposed_deflection_mm": self._deflection(self._imposed, self._inertia, relief),
            "frequency_Hz": frame.frequency(weight),
        }
        if self._wet.any():
            inertia = self._steel.section.major_inertia
            found["construction_deflection_mm"] = self._deflection(self._wet, inertia)
        return found

    def _construction(self) -> dict[str, Any]:
        """The bare steel between the column and the first secondary beam, and in the span."""
        if not self._wet.any():
            return {}
        basis, steel, section, bay = self._basis, self._steel, self._steel.section, self._bay
        free = basis.dead_factor * self._wet
        free = free + basis.imposed_factor * basis.construction_share * self._imposed
        hogging = self._support(free, section.major_inertia) - free
        far = self._at(hogging, bay) / section.elastic_modulus / steel.fy
        nt = frame.construction_moment_factor(self._beam.toe / bay, far)
        index = thesis.torsional_index(section)
        depths = 1 + self._beam.heel / section.depth
        taper = thesis.taper_factor(section, depths, min(self._beam.toe / bay, 1), index)
        lines = [0.0, *(part.at for part in self._beam.secondary)]
        longest = np.diff(np.unique([*lines, *(self._beam.length - x for x in lines)])).max()
        found = {
            "toe_moment_kNm": self._at(hogging, self._toe) / 1e6,
            "span_moment_kNm": -hogging.min() / 1e6,
        }
        for name, length, factor in (("hogging", bay, nt * taper), ("sagging", longest, 1.0)):
            slender = thesis.minor_slenderness(section, length)
            slender *= frame.bare_slenderness_factor(slender, index)
            slender *= factor * thesis.buckling_parameter(section)
            pb = bs5950_strength(slender, steel.mean_fy, steel.E, welded=steel.welded)
            found[f"{name}_slenderness"] = slender
            found[f"{name}_resistance_kNm"] = steel.plastic_moment * pb / steel.mean_fy / 1e6
        return found

    def _stability(self) -> dict[str, Any]:
        """In service, from the toe, taken as restrained, to the first secondary beam."""
        if self._bay <= self._toe:
            return {}
        moments = self._at(self._at_collapse, np.linspace(self._toe, self._bay, 401))
        beyond = replace(
            self._steel,
            length=self._bay - self._toe,
            moments=moments,
            haunch_length=0,
            haunch_depth=0,
        )
        found = thesis.rackham(beyond)
        return {"slenderness": found.slenderness, "resistance_kNm": found.resistance / 1e6}

    def _shear_connection(self) -> dict[str, Any]:
        beam, slab, studs, steel = self._beam, self._beam.slab, self._beam.studs, self._steel
        if not (studs and slab.strength and slab.depth and slab.breadth):
            return {}
        each = STUD_FACTOR * studs.resistance(slab.strength, slab.E)
        flanges = beam.section.width * beam.section.flange + np.prod(beam.section.top)
        yielded = steel.fy * flanges + steel.web_strength * (steel.section.area - flanges)
        force = min(yielded, slab.strength * slab.breadth * slab.depth)
        sagging = self._x[self._at_collapse < 0][[0, -1]]
        rows = np.array([x for row in stud_places(beam) for x in (row, beam.length - row)])
        sides = (
            (rows > sagging[0]) & (rows < self._hinge),
            (rows > self._hinge) & (rows < sagging[1]),
        )
        flow = studs.in_row * each / studs.spacing
        shear = frame.longitudinal_shear(
            flow,
            slab.depth,
            slab.strength / STRESS_BLOCK,
            self._basis.bar_fy,
            lightweight=slab.lightweight,
        )
        return {
            "stud_kN": each / 1e3,
            "studs_needed": ceil(force / each - 0.01),
            "studs_provided": studs.in_row * int(min(side.sum() for side in sides)),
            "sagging_length_mm": np.ptp(sagging),
            "shear_flow_kN_per_m": flow,
            "concrete_kN_per_m": shear.concrete,
            "limit_kN_per_m": shear.limit,
            "transverse_bars_mm2_per_m": 1e3 * shear.bars,
        }
