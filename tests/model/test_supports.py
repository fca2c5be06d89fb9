from math import cos, pi, sin

import pytest

import fe_buckle as fb
from tests.helpers import force, last, moment, strip

LA = {"kind": "la"}
FINE = (64, 2)
TIP = 1000 / 300 + 10 / 5e4  # flexibility in bending and shear


def test_a_spring_shares_the_load(tmp_path):
    springs = [{"group": "u1", "dof": "uz", "stiffness": 0.3}]
    result = fb.run(strip(tmp_path, [force("u1", 0, 0, 1)], LA, cells=FINE, spring=springs))
    assert last(result, "w") == pytest.approx(1 / (0.3 + 1 / TIP), rel=1e-4)
    assert result.summary["static"]["reaction_N"] == pytest.approx([0, 0, -1], abs=1e-6)


def test_bars_along_both_edges_stiffen_a_tie(tmp_path):
    bars = [{"group": edge, "area": 0.05} for edge in ("v0", "v1")]
    assert last(
        fb.run(strip(tmp_path, [force("u1", 2400, 0, 0)], LA, bar=bars)), "u"
    ) == pytest.approx(0.1)


def test_a_rigid_arm_through_a_large_rotation(tmp_path):
    """An end moment bends the strip into a three-quarter circle, and the arm goes with it."""
    angle, link = 1.5 * pi, [{"group": "u1", "master": "hand", "at": [13, 0.5, 0]}]
    case = strip(
        tmp_path,
        [moment("hand", 0, -10 * angle, 0)],
        {"kind": "gna", "tolerance": 1e-7},
        cells=(32, 1),
        link=link,
    )
    result = fb.run(case.with_values({"monitor.0.group": "hand", "monitor.1.group": "hand"}))
    assert 13 + last(result, "u") == pytest.approx(
        10 / angle * sin(angle) + 3 * cos(angle), abs=1e-3
    )
    assert last(result, "w") == pytest.approx(
        10 / angle * (1 - cos(angle)) + 3 * sin(angle), abs=1e-3
    )


def test_a_support_on_a_links_master_is_a_pin(tmp_path):
    link = [{"group": "u1", "master": "end"}]
    case = strip(
        tmp_path, [{"kind": "pressure", "group": "all", "value": 1}], LA, cells=FINE, link=link
    )
    result = fb.run(case.with_values({"support.1": {"group": "end", "fix": ["uz"]}}))
    assert last(result, "R") == pytest.approx(5 / 8 * 10, rel=1e-3)
    with pytest.raises(fb.InputError, match="both restrained and rigidly linked"):
        fb.run(case.with_values({"support.1": {"group": "u1", "fix": ["uz"]}}))
