"""What is read from a beam, against statics."""

from itertools import pairwise

import numpy as np
import pytest

import fe_buckle as fb
from tests.helpers import force, last, shell_case, uniform_hogging

X = np.linspace(0, 6000, 16)
FORKS = {"pin": "ux uz", "roller": "uz", "start": "uy", "end": "uy"}
LINEAR = {"analysis.kind": "la", "mesh.size": 220, "slab.restraint": "none"}


def plates(group, along, *edges):
    """Elements between edges, each of which gives y and z at an x."""
    return [
        (group, [(a, *low(a)), (b, *low(b)), (b, *high(b)), (a, *high(a))])
        for a, b in pairwise(along)
        for low, high in pairwise(edges)
    ]


def flange(group, along, level):
    return plates(group, along, *(lambda x, y=y: (y, level(x)) for y in (-90, 0, 90)))


def own_beam(supports, loads, more=(), top=X):
    """An I-beam 6 m long and 400 deep, with any more elements."""
    elements = plates("web", X, *(lambda x, z=z: (0, z) for z in (0, 200, 400))) + list(more)
    elements += flange("top-flange", top, lambda x: 400) + flange("bottom-flange", X, lambda x: 0)
    names, corners = zip(*elements, strict=True)
    nodes, cells = np.unique(np.reshape(corners, (-1, 3)), axis=0, return_inverse=True)
    x, y, z = nodes.T
    sets = {"start": x == 0, "end": x == 6000, "jack": (x == 2400) & (y == 0)}
    sets |= {"pin": (x == 0) & (y == 0) & (z == 0), "roller": (x == 6000) & (y == 0) & (z == 0)}
    groups = {name: {"nodes": np.flatnonzero(chosen)} for name, chosen in sets.items()}
    groups |= {name: {"elements": np.flatnonzero(np.array(names) == name)} for name in names}
    mesh = fb.Mesh(nodes, [list(dict.fromkeys(c)) for c in cells.reshape(-1, 4).tolist()], groups)
    return shell_case(mesh, 10, {"E": 210000}, supports, loads, {"kind": "la"})


def jack(group, dof="uz", value=-10):
    return {"kind": "displacement", "group": group, "dof": dof, "value": value}


def test_a_jack_is_a_load_and_no_support():
    pushed = fb.run(own_beam(FORKS, [jack("jack")]))
    load = last(pushed, "load_kN")
    loaded = fb.run(own_beam(FORKS, [force("jack", 0, 0, -1e3 * load)]))
    assert last(pushed, "moment_kNm") == pytest.approx(-load * 2.4 * 3.6 / 6)
    assert list(pushed.curve) == list(loaded.curve)
    assert last(pushed, "slope_deg") == pytest.approx(last(loaded, "slope_deg"), rel=0.005)


def test_a_jack_at_a_members_tip_leaves_it_a_cantilever():
    values = LINEAR | {"member.kind": "cantilever", "load": [jack("end-section")]}
    result = fb.run(uniform_hogging(values))
    assert last(result, "moment_kNm") == pytest.approx(4 * last(result, "load_kN"))
    assert np.radians(last(result, "slope_deg")) == pytest.approx(1.5 * 10 / 4000, rel=0.05)


def test_a_pressure_and_a_thrust_by_group_have_their_load():
    pressure = {"kind": "pressure", "group": "top-flange", "value": 0.1, "toward": [0, 0, -1e4]}
    result = fb.run(own_beam(FORKS, [pressure]))
    assert last(result, "moment_kNm") == pytest.approx(-last(result, "load_kN") * 6 / 8, rel=0.005)
    assert abs(last(result, "load_kN")) == pytest.approx(0.1 * 180 * 6)
    for held, loaded, way in (("start", "end", -1), ("end", "start", 1)):
        result = fb.run(own_beam({held: ""}, [force(loaded, way * 1e5, 0, 0)]))
        assert last(result, "load_kN") == pytest.approx(100)


@pytest.mark.parametrize("web", ["web", "cutting-web"])
@pytest.mark.parametrize("sloping", ["bottom-flange", "cutting-flange"])
def test_a_haunch_has_its_toe_whichever_groups_hold_it(web, sloping):
    haunch = plates(web, X[:4], lambda x: (0, (x - 1200) / 4), lambda x: (0, 0))
    haunch += flange(sloping, X[:4], lambda x: (x - 1200) / 4)
    result = fb.run(own_beam({"start": ""}, [force("end", 0, 0, -1e4)], haunch))
    assert result.summary["critical_section"] == {"x_mm": 1200, "compressed_flange": "bottom"}
    assert last(result, "moment_kNm") == pytest.approx(48)


def test_a_mesh_with_part_of_a_top_flange_runs_but_is_not_read_as_a_shorter_beam():
    case = own_beam({"start": ""}, [force("end", 0, 0, -1e4)], top=X[8:])
    assert list(fb.run(case).curve) == ["load_factor"]
    with pytest.raises(fb.InputError, match="flanges run its whole length"):
        fb.run(case.with_values({"slab.restraint": "rigid"}))


def test_toes_in_equal_and_opposite_bending_are_read_in_hogging():
    for value in ([1e8, -1e8], [-1e8, 1e8]):
        values = LINEAR | {
            "haunch": {"length": 800, "depth": 300, "supports": [0, 1]},
            "load.0.value": value,
        }
        assert last(fb.run(uniform_hogging(values)), "moment_kNm") == pytest.approx(60)


def test_a_hinge_at_mid_span_turns_by_the_mean_of_both_ends():
    def slope(at):
        points = (2000, 1e5), (at, 5e4)
        loads = [{"kind": "point", "at": x, "value": value} for x, value in points]
        return last(fb.run(uniform_hogging(LINEAR | {"load": loads})), "slope_deg")

    assert slope(1000) == pytest.approx(slope(3000), rel=1e-3)


def test_a_hinge_in_the_middle_of_a_frame_has_a_slope():
    """Under uplift it hogs at mid-span, where the section does not turn at all."""
    values = {"member.kind": "frame", "load": [{"kind": "distributed", "value": -10}]}
    result = fb.run(uniform_hogging(LINEAR | values | {"slab.restraint": "rigid"}))
    free = last(result, "moment_kNm") - last(result, "support_moment_kNm")
    assert free == pytest.approx(10 * 4**2 / 8)
    chord = -last(result, "deflection_mm") / 2000
    assert np.radians(last(result, "slope_deg")) == pytest.approx(chord, rel=0.05)


def test_forks_are_not_put_at_the_end_of_a_notched_flange():
    case = own_beam({}, [force("jack", 0, 0, -1e4)], top=X[1:])
    with pytest.raises(fb.InputError, match="square edge"):
        fb.run(case.with_values({"member.kind": "span"}))


@pytest.mark.parametrize("spans", [[9000, 9000], [9000, 6000], [6000, 9000]])
def test_a_continuous_beams_deflection_is_that_of_its_longest_span(spans):
    """Beam theory, with the support moment from the equation of three moments."""
    values = {"member": {"kind": "continuous", "spans": spans}, "analysis.kind": "la"}
    values |= {"load": [{"kind": "distributed", "value": 10}], "mesh.size": 150}
    read = fb.run(uniform_hogging(values)).summary["static"]["readings"]["deflection_mm"]
    inertia = 2 * 152.4 * 10.9 * (438.9 / 2) ** 2 + 7.6 * 438.9**3 / 12
    support = 10 * sum(span**3 for span in spans) / (8 * sum(spans))
    bending = (5 * 10 * 9000**4 / 384 - support * 9000**2 / 16) / (205000 * inertia)
    shear = 10 * 9000**2 / 8 / (205000 / 2.6 * 7.6 * 438.9)
    assert read == pytest.approx(bending + shear, rel=0.03)
