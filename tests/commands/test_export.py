"""Exported decks, run unedited by CalculiX, give our answers."""

import os
import re
import shutil
import subprocess

import numpy as np
import pytest

import fe_buckle as fb
from benchmarks.processes import buckling_factors, load_factors, printed
from tests.helpers import b3, factors, force, last, moment, strip, uniform_hogging

# CI installs CalculiX, so there a missing one is a failure.
pytestmark = pytest.mark.skipif(
    not shutil.which("ccx") and not os.environ.get("CI"), reason="needs CalculiX (ccx)"
)

ABAQUS = re.compile(
    "BEAM SECTION|BOUNDARY|BUCKLE|CLOAD|DENSITY|DLOAD|ELASTIC|ELEMENT|END STEP|EQUATION|FREQUENCY|"
    "HEADING|INITIAL CONDITIONS|MATERIAL|NODE|NODE FILE|NODE PRINT|NSET|PLASTIC|SHELL SECTION|"
    "SOLID SECTION|SPRING|STATIC|STEP"
)
LBA = {"mesh.size": 50, "analysis": {"kind": "lba", "modes": 1}}
GNA = {"kind": "gna", "steps": 10}


def solved(case, folder):
    deck = folder / "job.inp"
    fb.export(case, deck)
    assert all(map(ABAQUS.fullmatch, re.findall(r"^\*([^*,\n][^,\n]*)", deck.read_text(), re.M)))
    output = subprocess.run(
        ["ccx", "job"], cwd=folder, capture_output=True, text=True, check=True
    ).stdout
    assert "ERROR" not in output
    return deck


@pytest.mark.parametrize(
    "case",
    [
        b3(LBA),
        uniform_hogging(LBA),
        uniform_hogging(LBA | {"slab": {"restraint": "spring", "stiffness": 2e4}}),
        uniform_hogging(
            LBA | {"slab.restraint": "none", "load": [{"kind": "distributed", "value": 10}]}
        ),
        uniform_hogging(
            LBA | {"load.1": {"kind": "end-moments", "value": [1e8, 1e8], "fixed": True}}
        ),
    ],
    ids=["haunch", "forks", "slab spring", "distributed load", "fixed load"],
)
def test_buckling(tmp_path, case):
    assert buckling_factors(solved(case, tmp_path))[0] == pytest.approx(factors(case)[0], rel=0.015)


SHORT = {"mesh.size": 80, "member.length": 3000}
FREE = {"mesh.size": 100, "member.length": 6000, "slab.restraint": "none"}


@pytest.mark.parametrize(
    "values",
    [
        SHORT | {"slab": {"restraint": "spring", "stiffness": 2e4, "bearing": True}},
        FREE | {"restraint": [{"at": 1230, "height": "bottom", "lateral": 200.0, "twist": 2e7}]},
        FREE | {"load": [{"kind": "distributed", "value": 10, "height": 500.0}]},
        FREE | {"load": [{"kind": "axial", "value": 1e5}]},
        SHORT | {"brace": [{"at": 1230, "area": 2, "angle": 45}]},
    ],
    ids=["bearing slab", "restraint", "load at a height", "axial force", "brace"],
)
def test_buckling_with_parts(tmp_path, values):
    case = uniform_hogging(values)
    assert buckling_factors(solved(case, tmp_path))[0] == pytest.approx(factors(case)[0], rel=0.015)


def test_residual_stresses_and_yielding_reinforcement(tmp_path):
    parts = {"residual.pattern": "welded", "reinforcement": {"area": 1e3, "height": 100, "fy": 200}}
    case = b3(parts | {"mesh.size": 120, "analysis.steps": 15, "analysis.until.deflection": 40})
    ours = last(fb.run(case), "load_factor")
    assert load_factors(solved(case, tmp_path))[-1] == pytest.approx(ours, rel=0.015)


def test_a_preload_changes_the_frequency(tmp_path):
    """A thrust of 60% of the cantilever's Euler load takes a third off it."""
    case = strip(tmp_path, [force("u1", -1.5, 0, 0) | {"fixed": True}], {"kind": "vibration"})
    deck = solved(case, tmp_path)
    assert "NLGEOM" in deck.read_text().partition("PERTURBATION")[0]
    first = re.search(r"^ +1 +\S+ +\S+ +(\S+)", deck.with_suffix(".dat").read_text(), re.M)
    ours = fb.run(case).summary["vibration"]["frequencies_Hz"][0]
    assert float(first[1]) == pytest.approx(ours, rel=0.015)


def test_collapse(tmp_path):
    case = b3({"mesh.size": 75, "analysis.steps": 10, "analysis.until.deflection": 80})
    deck = solved(case, tmp_path)
    assert printed(deck, "displacements")[-1, 2] == pytest.approx(-80)
    assert load_factors(deck)[-1] == pytest.approx(last(fb.run(case), "load_factor"), rel=0.02)


def test_several_forces_are_driven_in_proportion(tmp_path):
    loads = [force("u1", 0, 0, 4), {"kind": "gravity", "value": [0, 0, -1e7], "fixed": True}]
    case = strip(tmp_path, loads, GNA | {"until": {"w": 3}}, bar=[{"group": "u1", "area": 1}])
    assert load_factors(solved(case, tmp_path))[-1] == pytest.approx(
        last(fb.run(case), "load_factor"), rel=0.005
    )


@pytest.mark.parametrize(
    ("loads", "tables"),
    [
        ([{"kind": "pressure", "group": "all", "value": 0.5}], {}),
        ([moment("u1", 0, -5, 0)], {}),
        ([{"kind": "displacement", "group": "u1", "dof": "uz", "value": 3}], {}),
        ([force("u1", 0, 0, 2)], {"spring": [{"group": "u1", "dof": "uz", "stiffness": 0.3}]}),
        ([force("arm", 0, 0, 2)], {"link": [{"group": "u1", "master": "arm", "at": [11, 0.5, 0]}]}),
        ([force("u1", 0, 0, 1)], {"spring": [{"group": "u1", "dof": "ry", "stiffness": 10}]}),
    ],
    ids=["pressure", "moment", "displacement", "spring", "link", "rotational spring"],
)
def test_large_deflection(tmp_path, loads, tables):
    case = strip(tmp_path, loads, GNA, **tables)
    ours, theirs = fb.run(case), printed(solved(case, tmp_path), "displacements")[-1]
    np.testing.assert_allclose(theirs[[0, 2]], [last(ours, "u"), last(ours, "w")], rtol=0.01)


def test_an_offset_makes_a_thrust_eccentric(tmp_path):
    plate = [{"group": "all", "thickness": 0.1, "offset": 0.2}]
    case = strip(tmp_path, [force("u1", -1, 0, 0)], {"kind": "la"}, plate=plate)
    theirs = printed(solved(case, tmp_path), "displacements")[-1, 2]
    assert theirs == pytest.approx(-0.2 * 10**2 / (2 * 100), rel=0.01)  # P e L² / 2 E I


def test_all_that_a_deck_cannot_hold_is_named(tmp_path):
    brace = {"at": 900, "area": 100, "angle": 45, "slack": 1, "breaking_force": 1e4}
    with pytest.raises(fb.InputError, match=r"slack.*breaking_force"):
        fb.export(b3({"mesh.size": 120, "brace": [brace]}), tmp_path / "job.inp")
