"""The frame method against Rackham (1992): appendix 9A, chapter 7 and table 8.1."""

from math import atan2, radians
from pathlib import Path

import numpy as np
import pytest

import fe_buckle as fb
from fe_buckle import design, sections
from fe_buckle.design import frame

X = np.linspace(0, 13500, 2701)
EVEN = X * (13500 - X) / 2
TESTED = sections.ISection(412.8, 179.7, 9.7, 16, 10.2)
EXAMPLE = Path(__file__).parents[2] / "studies" / "worked_example.toml"


def points(*places):
    return sum(np.minimum(X * (13500 - at), at * (13500 - X)) / 13500 for at in places)


QUARTERS = points(3375, 6750, 10125)


def printed(value, digits):
    """Within one in the last digit."""
    return pytest.approx(value, abs=10.0**-digits)


def test_each_formula_gives_the_worked_examples_number_from_its_own_inputs():
    # The thesis prints 1.007 because its arithmetic counts the beam's own weight twice.
    for weight, expected in (
        (2 * 1.05, 1.007),
        (1.05, 1453 / (120.35 * 11.655 + 0.525 * 6.135**2)),
    ):
        factor, _ = frame.collapse_factor(X, 615, 1453e6, 240.7e3 * QUARTERS + weight * EVEN)
        assert factor == printed(expected, 3)
    beyond = design.Region(TESTED, 2760, 355, moments=(532, -479))
    assert design.rackham(beyond).slenderness == pytest.approx(24.6, rel=0.01)
    assert frame.heel_strength(532, 2) == printed(1107, 0)
    share, rigidity = frame.support_share(1.473, "fixed"), 205000 * 75470e4
    imposed, weight = 95.2e3 * QUARTERS, 72.1e3 * QUARTERS + 0.75 * EVEN
    support = 0.9 * share * frame.fixed_end_moment(X, imposed)
    assert frame.deflection(X, imposed, rigidity, support) == printed(31.7, 1)
    sag = frame.deflection(X, weight, rigidity, share * frame.fixed_end_moment(X, weight))
    assert frame.frequency(sag) == printed(3.9, 1)
    assert frame.construction_moment_factor(615 / 3375, -71 / 355) == printed(0.727, 2)
    assert frame.toe_forces(1021, 355, radians(44)).stiffeners == printed(312, 0)
    assert frame.toe_forces(1021, 355, atan2(410, 422)).weld_stress == printed(112, 0)
    shear = frame.longitudinal_shear(554, 79, 30, 460, lightweight=True)
    assert (shear.concrete, shear.limit, 1e3 * shear.bars) == printed((114, 554, 683), 0)


def test_check_reproduces_the_worked_example_from_the_sections_dimensions():
    """The thesis's tabulated A, I and S are up to 0.6% off those of the dimensions."""
    found = fb.check(EXAMPLE).summary["frame"]
    for part, name, value in [
        ("plastic", "sagging_moment_kNm", 921),
        ("plastic", "hogging_moment_kNm", 532),
        ("plastic", "collapse_factor", 1.0215),  # as corrected above
        ("elastic", "inertia_mm4", 75470e4),
        ("serviceability", "imposed_deflection_mm", 31.7),
        ("serviceability", "construction_deflection_mm", 32.4),
        ("serviceability", "frequency_Hz", 3.9),
        ("shear_connection", "studs_needed", 35),
        ("construction", "hogging_slenderness", 52.2),
        ("construction", "hogging_resistance_kNm", 426),
        ("construction", "sagging_resistance_kNm", 348),
        ("haunch", "heel_strength_kNm", 1107),
        ("haunch", "stiffener_force_kN", 312),
        ("haunch", "weld_stress_MPa", 112),
    ]:
        assert found[part][name] == pytest.approx(value, rel=0.01), name


def test_the_best_haunch_length_satisfies_the_thesiss_equations():
    beta, gamma = 1.6, 1.6
    a = frame.best_haunch_length(X, EVEN, 1, beta, gamma) / 13500
    assert (4 * a * beta * (1 - a) + 1) / (1 - 4 * a * (1 - a)) == pytest.approx(gamma, 1e-4)  # 2.4
    a = frame.best_haunch_length(X, points(6750), 1, beta, gamma) / 13500
    assert (2 * a * beta + 1) / (1 - 2 * a) == pytest.approx(gamma)  # 2.7


def test_redistribution_limits_are_those_of_table_2_1():
    limits = [frame.redistribution_limit(grade, reinforced=True) for grade in (4, 3, 2, 1)]
    assert limits == [0.1, 0.2, 0.3, 0.4]
    assert frame.redistribution_limit(1, reinforced=False) == 0.5


def test_the_main_beams_plastic_theory_is_that_of_chapter_7():
    case = fb.specimen("main-beam").with_values({"slab.strength": 0.67 * 48, "slab.width": 2363})
    found = fb.check(case.with_values({"load.0.bearing": 0})).summary["frame"]["plastic"]
    names = "steel_moment_kNm", "hogging_moment_kNm", "sagging_moment_kNm"
    assert [found[name] for name in names] == pytest.approx([564, 709.2, 1131.5], rel=3e-3)
    loads = [100 * found[name] for name in ("with_bare_toes", "collapse_load_factor")]
    assert loads == pytest.approx([249.1, 272.5], rel=3e-3)


def test_the_elastic_frame_is_that_of_table_8_1():
    """With the section and effective width of appendix 7A. J is 100 kN, and 2 h is 4.7 m.

    The table's cracked case is that of bare steel, though its text says that it has the mesh.
    """
    section = {"depth": 412.8, "width": 179.7, "web": 9.7, "flange": 16, "root_radius": 10.2}
    case = fb.specimen("main-beam").with_values({"section": section, "slab.width": 2363})
    found = fb.check(case.with_values({"reinforcement": None})).summary["frame"]["elastic"]
    for name, deflection, thrust in (("uncracked", 0.266, 0.819), ("cracked", 0.352, 0.645)):
        assert found[f"{name}_deflection_mm"] / 100 == pytest.approx(deflection, rel=0.03)
        assert found[f"{name}_support_moment_kNm"] / 470 == pytest.approx(thrust, rel=0.03)


def example(values):
    return fb.check(fb.load_case(EXAMPLE, {"member.symmetric": False} | values)).summary


def test_mirror_image_loads_get_the_same_check():
    left, right = (
        example({"load": [{"kind": "point", "at": a, "value": 1e5}]}) for a in (2000, 11500)
    )
    assert {left["frame"]["plastic"]["checked_end"], right["frame"]["plastic"]["checked_end"]} == {
        "left",
        "right",
    }
    for name, method in left["methods"].items():
        assert method["resistance_kNm"] == pytest.approx(right["methods"][name]["resistance_kNm"])


def test_a_weak_column_hinges_first_and_is_named():
    """Two columns of 275 W, the span's Mc, and w L²/8."""
    section = {"depth": 200, "width": 200, "web": 8, "flange": 12}
    load = [{"kind": "distributed", "value": 10}]
    found = example({"column.section": section, "column.fy": 275, "load": load})
    plastic, columns = found["frame"]["plastic"], 2 * 275 * (2400 * 188 + 8 * 176**2 / 4) / 1e6
    expected = (columns + plastic["sagging_moment_kNm"]) / (10 * 13.5**2 / 8)
    assert plastic["collapse_load_factor"] == pytest.approx(expected, rel=1e-3)
    assert "hinge forms at the column before" in found["warnings"][0]


def test_a_long_shallow_haunch_hinges_within_itself():
    found = example({"haunch": {"length": 2500, "depth": 100}, "stiffener": []})
    assert found["frame"]["plastic"]["hogging_hinge"] == "haunch"


def test_loads_near_the_ends_get_their_exact_deflection():
    """Built in, with P at a from each end: P a² (3 L − 4 a)/(24 E I)."""
    loads = points(1500, 12000)
    found = frame.deflection(X, loads, 1.0, frame.fixed_end_moment(X, loads))
    assert found == pytest.approx(1500**2 * (3 * 13500 - 6000) / 24, rel=1e-4)


def test_a_secondary_beam_at_the_toe_leaves_the_long_bay_to_be_checked():
    assert (
        example({"secondary.2.at": 615})["frame"]["stability"] == example({})["frame"]["stability"]
    )


def test_too_few_studs_get_a_warning():
    assert example({"column.bolts": None})["warnings"] == []
    assert "of the 35 studs" in example({"studs.spacing": 300})["warnings"][0]


def test_with_no_secondary_beams_the_far_heel_is_not_taken_for_the_plain_section():
    """Both toes have the same moment at collapse, so the resistance is the curve's own."""
    found = example({"secondary": []})
    steps = found["methods"]["rackham"]["steps"]
    on_the_curve = steps["Mp"] * steps["pb (3.18)"] / steps["py"] / 1e6
    assert found["methods"]["rackham"]["resistance_kNm"] == pytest.approx(on_the_curve, rel=1e-3)
