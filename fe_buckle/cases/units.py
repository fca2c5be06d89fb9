"""Warns of values that look like metres, pascals or kN. Any consistent units would be solved."""

from collections.abc import Iterator

import numpy as np

from fe_buckle.cases.member_case import MemberCase
from fe_buckle.cases.read import Tables
from fe_buckle.members import statics

USUAL_REFERENCES = (1, 1e3, 1e6)  # a buckling analysis is often given a unit load


def _doubts(case: Tables) -> Iterator[tuple[str, float, str]]:
    steel = case.steel
    if steel.E > 1e9 or steel.E < 1000:
        yield "steel.E", steel.E, "pascals" if steel.E > 1e9 else "GPa"
    if steel.fy and (steel.fy > 1e5 or steel.fy < 2):
        yield "steel.fy", steel.fy, "pascals" if steel.fy > 1e5 else "GPa"
    if steel.density > 1e-6:
        yield "steel.density", steel.density, "kg/m³ or kg/mm³, where tonne/mm³ is meant"
    if isinstance(case, MemberCase):
        yield from _member_doubts(case)
        return
    for i, plate in enumerate(case.plate):
        if plate.thickness < 0.1:
            yield f"plate.{i}.thickness", plate.thickness, "metres"
    for i, load in enumerate(case.load):
        if load.kind == "pressure" and abs(load.value) >= 100 and steel.E < 1e9:
            yield f"load.{i}.value", load.value, "pascals"
        if load.kind == "gravity" and 9.7 < (size := float(np.linalg.norm(load.value))) < 10.1:
            yield f"load.{i}.value", size, "m/s²"


def _member_doubts(case: MemberCase) -> Iterator[tuple[str, float, str]]:
    section, slab, haunch = case.section, case.slab, case.haunch
    if section.depth < 5:
        yield "section.depth", section.depth, "metres"
        return
    lengths = {
        "section.web": section.web * 100,
        "section.flange": section.flange * 100,
        "member.length": case.length / 10,
        "haunch.length": haunch.length if haunch else None,
        "haunch.depth": haunch.depth if haunch else None,
        "slab.span": slab.span,
        "slab.width": slab.width,
        "slab.depth": slab.depth and slab.depth * 10,
    }
    given = case.model_dump()
    for key, scaled in lengths.items():
        if scaled and scaled < min(15, section.depth / 20):
            table, name = key.split(".")
            yield key, given[table][name], "metres"
    for name, stress, most in (("E", slab.E, 1e8), ("strength", slab.strength or 0, 1e4)):
        if stress > most:
            yield f"slab.{name}", stress, "pascals"
    if slab.E < 100:
        yield "slab.E", slab.E, "GPa"
    if case.studs and (case.studs.strength or 1e3) < 1e3:
        yield "studs.strength", case.studs.strength or 0, "kN"
    x = statics.sample_points(case)
    for i, load in enumerate(case.load):
        size = float(np.abs(load.value).max())
        stress = np.abs(statics.moments(case, [load], x)).max() / section.solid.elastic_modulus
        if load.kind == "distributed":
            if stress > 5e4:
                yield f"load.{i}.value", size, "N/m"
        elif 0 < stress < 0.5 and size < 5e3 and size not in USUAL_REFERENCES:
            yield f"load.{i}.value", size, "kN" if load.kind == "point" else "kNm"
        elif load.kind == "point" and load.at < min(20, case.length / 100):
            yield f"load.{i}.at", load.at, "metres"


def unit_warnings(case: Tables) -> list[str]:
    return [
        f"{key} = {value:g} looks like {unit}. Inputs are in N, mm and MPa."
        for key, value, unit in _doubts(case)
    ]


def scale_warnings(size: float, thickest: float) -> list[str]:
    """size: across a mesh of one's own."""
    looks = f"The mesh is {size:.3g} across, and a plate {thickest:g} thick. Is the mesh in metres?"
    return [looks] if thickest > size / 5 and size < 50 else []
