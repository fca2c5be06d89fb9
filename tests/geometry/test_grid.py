"""No result hangs on where nodes happen to fall."""

import numpy as np
import pytest

import fe_buckle as fb
from tests.geometry.girders import girder, meshed
from tests.helpers import factors, uniform_hogging

FLAT = {"height": 100, "width": 40, "thickness": 6}
BOX = {"at": 413, "length": 200, "depth": 200}
POINT = {"kind": "point", "at": 1013, "value": 1e4}


@pytest.mark.parametrize(
    ("key", "values", "axis", "offset"),
    [
        ("opening.0.at", {"opening": [BOX]}, 0, 100),
        ("opening.0.at", {"opening": [{"diameter": 200}]}, 0, 100),
        ("opening.0.height", {"opening": [BOX]}, 2, 100),
        ("opening.0.spacing", {"opening": [BOX | {"count": 2}]}, 0, 513),
        ("longitudinal.0.height", {"longitudinal": [FLAT]}, 2, 0),
        ("longitudinal.0.start", {"longitudinal": [FLAT]}, 0, 0),
        ("longitudinal.0.end", {"longitudinal": [FLAT]}, 0, 0),
        ("segment.0.start", {"segment": [{"web": 8}]}, 0, 0),
        ("segment.0.end", {"segment": [{"web": 8}]}, 0, 0),
    ],
)
def test_a_plate_ends_on_a_mesh_line(key, values, axis, offset):
    nodes = meshed(girder(values | {key: 233.3})).nodes
    assert np.abs(nodes[:, axis] - 233.3 - offset).min() < 1e-6


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("restraint.0.at", {"restraint": [{"lateral": 200, "height": "bottom"}]}),
        ("restraint.0.height", {"restraint": [{"at": 1013}]}),
        ("load.0.at", {"load": [POINT]}),
        ("load.0.height", {"load": [POINT]}),
        ("segment.0.end", {"segment": [{"width": 200, "flange": 14}]}),
    ],
)
def test_a_move_of_a_tenth_of_an_element_has_the_same_effect_on_another_mesh(key, values):
    place, effects = 813 if key == "load.0.at" else 313, []
    values = values | {"section.web": 12, "analysis": {"kind": "lba", "modes": 1}}
    for size in (110, 85):
        before, after = (
            factors(girder(values | {key: place + move, "mesh.size": size}))[0] for move in (0, 10)
        )
        effects.append(after / before - 1)
    assert effects[0] == pytest.approx(effects[1], rel=0.2) and abs(effects[0]) > 2e-4


def test_mesh_lines_lie_at_the_jumps_of_a_residual_stress():
    steps = [[0, 100], [0.3, 100], [0.3, -40], [1, -40]]
    for residual, across, up in (
        ({"pattern": "welded"}, 0.2, 0.9),
        ({"pattern": "custom", "flange": steps, "web": steps}, 0.3, 0.3),
    ):
        _, y, z = fb.run(uniform_hogging({"mesh.size": 75, "residual": residual})).nodes.T
        assert np.isclose(y, across * 76.2).any() and np.isclose(z, up * 438.9).any()
