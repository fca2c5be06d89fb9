import pytest

import fe_buckle as fb
from tests.helpers import last
from tests.model.test_slab import FLANGE, HEIGHT, INERTIA, SPAN, WEB, WIDTH, W, bare_frame, reading


def test_a_continuous_span_has_the_built_in_beams_moments():
    """P a b²/L² and P a² b/L². Shear deformation moves them by under 0.5%."""
    result = fb.run(bare_frame({"load": [{"kind": "point", "at": 4000, "value": 1e5}]}))
    assert last(result, "moment_kNm") == pytest.approx(100 * 4 * 64 / 144, rel=0.01)
    assert last(result, "far_moment_kNm") == pytest.approx(100 * 16 * 8 / 144, rel=0.015)


@pytest.mark.parametrize(("ends", "factor"), [("fixed", 8), ("pinned", 6), ("fixed-pinned", 7)])
def test_columns_take_the_moment_of_slope_deflection(ends, factor):
    """Rackham's (2.12) to (2.14), for a column so tall and shallow that its joint is a point."""
    section = {"depth": 60, "width": 6000, "web": 3000, "flange": 20}
    ratio = (6000 * 60**3 - 3000 * 20**3) / 12 * SPAN / (INERTIA * 20000)
    case = bare_frame({"column": {"section": section, "height": 20000, "ends": ends}})
    expected = W * SPAN**2 / 12e6 / (1 + 2 / (factor * ratio))
    assert reading(case, "support_moment_kNm") == pytest.approx(expected, rel=0.025)


def test_a_frame_collapses_at_the_load_of_its_three_hinges():
    values = {"haunch": {"length": 900, "depth": 400}, "member.symmetric": True, "mesh.size": 100}
    values |= {"stiffener": [{"at": 900, "thickness": 12}], "member.length": 16000}
    values |= {"analysis": {"kind": "mna", "until": {"deflection": 900}}}
    plastic = 355 * (WIDTH * FLANGE * HEIGHT + WEB * HEIGHT**2 / 4)
    result = fb.run(bare_frame(values))
    toe, span = (1e6 * abs(last(result, name)) for name in ("moment_kNm", "midspan_moment_kNm"))
    assert span == pytest.approx(plastic, rel=0.01)
    # The haunch keeps the flanges from spreading, which adds up to plane strain's 2/√3.
    assert plastic < toe < 2 / 3**0.5 * plastic
    assert last(result, "load_factor") * W * (16000 - 1800) ** 2 / 8 == pytest.approx(toe + span)


@pytest.mark.parametrize("haunch", ["cutting", "tapered"])
def test_half_a_frame_gives_the_whole_ones_answers(haunch):
    values = {"mesh.size": 110, "haunch.kind": haunch, "stiffener.1": {"at": 6750, "thickness": 12}}
    values |= {"brace": [{"at": 1500, "area": 500}], "load.10": {"kind": "distributed", "value": 5}}

    def answers(symmetric):
        case = fb.specimen("main-beam").with_values(values | {"member.symmetric": symmetric})
        static, buckling, vibration = (
            fb.run(case.with_values({"analysis": {"kind": kind, "modes": 1}})).summary
            for kind in ("la", "lba", "vibration")
        )
        names = "deflection_mm", "moment_kNm", "far_moment_kNm", "slope_deg", "slip_mm"
        found = [static["static"]["readings"][name] for name in names]
        return (
            found
            + buckling["buckling"]["critical_moments_kNm"]
            + vibration["vibration"]["frequencies_Hz"]
        )

    assert answers(True) == pytest.approx(answers(False), rel=2e-3)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"load.1.at": 3000}, "symmetric loads"),
        ({"haunch.length": 7000}, "mid-span"),
        ({"haunch.length": 150}, "column's face"),
        ({"stiffener.0.at": 12877}, "mirrored"),
        ({"column.major": 1e9}, "or else column.major"),
        ({"column.height": 500}, "beyond the haunch"),
        ({"slab.strength": None}, "slab.strength"),
        ({"slab.restraint": "none"}, "restrains the top flange"),
        ({"studs.spacing": 0.13}, "rows"),
        ({"member.kind": "cantilever"}, 'kind = "frame"'),
        ({"load.0": {"kind": "end-moments", "value": [1, 1]}}, "cannot be given"),
    ],
)
def test_a_bad_frame_is_refused_with_its_cause(values, message):
    with pytest.raises(fb.InputError, match=message):
        fb.run(fb.specimen("main-beam").with_values({"mesh.size": 200} | values))
