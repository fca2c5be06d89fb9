import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import fe_buckle as fb
from tests.helpers import b3


def test_a_preview_draws_and_totals_the_loads_without_an_analysis(tmp_path):
    result = fb.preview(b3({"mesh.size": 150}), tmp_path)
    assert result.summary["preview"]["scaled_force_N"] == pytest.approx([0, 0, -1e5])
    assert result.summary["preview"]["largest_imperfection_mm"] == pytest.approx(3)
    assert (tmp_path / "preview.png").exists()
    assert not result.curve


def test_the_key_lists_the_supports_and_loads_and_each_can_be_seen(tmp_path):
    fb.new("rafter", tmp_path / "rafter.toml")
    values = {
        "mesh.size": 300,
        "imperfection": [],
        "load.1.fixed": True,
        "restraint.0.lateral": 5e3,
    }
    result = fb.preview(fb.load_case(tmp_path / "rafter.toml", values), tmp_path / "out")
    figure = fb.draw(result.folder, tmp_path / "a.png", dpi=30)
    (ax,), (key,) = figure.axes, figure.subfigs[0].legends
    listed = [text.get_text() for text in key.get_texts()]
    assert listed == [  # forks, purlins on rigid cleats, an axial force and an end moment
        *(f"Restrained in {dof}" for dof in ("ux", "uy", "uz", "rx")),
        "Spring or twist restraint",
        "Rigid link",
        "Force or pressure, fixed",
        "Moment, scaled",
    ]
    symbols = ax.lines[:-3]  # the rest are the axes' triad
    assert [symbol.get_label() for symbol in symbols] == listed

    def pixels():
        (canvas := FigureCanvasAgg(figure)).draw()
        return np.array(canvas.buffer_rgba())

    key.set_visible(False)
    whole = pixels()
    for symbol in symbols:
        symbol.set_visible(False)
        assert np.count_nonzero((pixels() != whole).any(axis=2)) > 10, symbol.get_label()
        symbol.set_visible(True)
