"""What earlier releases saved must open. The numbers are regression values, from those files."""

import shutil
from pathlib import Path

import pytest

import fe_buckle as fb

SAVED = Path(__file__).parents[1] / "saved"


@pytest.mark.parametrize("name", ["buckling", "collapse", "study", "calibration"])
def test_a_saved_folder_opens_prints_and_shows(name):
    result = fb.load_result(SAVED / name)
    assert result.summary["format"] == 1
    assert len(str(result)) > 40 and "<" in result._repr_html_()


def test_a_saved_runs_input_still_gives_its_curve():
    saved = fb.load_result(SAVED / "collapse")
    again = fb.run(saved.summary["input"])
    assert set(saved.curve) <= set(again.curve)
    assert set(saved.summary["path"]) <= set(again.summary["path"])
    assert again.curve["moment_kNm"][-1] == pytest.approx(saved.curve["moment_kNm"][-1], rel=1e-3)


def test_a_saved_study_loads_and_its_file_runs_again_beside_it(tmp_path):
    saved = fb.load_table(SAVED / "study")
    assert list(saved["status"]) == ["completed", "failed"]
    shutil.copytree(SAVED / "study", tmp_path / "out")
    fb.study(SAVED / "study.toml", tmp_path / "out", workers=1, plots=False)
    again = fb.load_table(tmp_path / "out")
    assert again["critical_moment_kNm"][0] == pytest.approx(saved["critical_moment_kNm"][0], 1e-3)
    assert fb.load_result(tmp_path / "out" / "cases" / saved["key"][0]).completed


@pytest.mark.parametrize(
    ("summary", "message"),
    [
        ('{"format": "1"}', "without quotation marks"),
        ('{"format": 2}', "Upgrade fe-buckle"),
        ("[]", "not a summary of results"),
    ],
)
def test_a_summary_of_another_format_is_refused_with_the_cause(tmp_path, summary, message):
    (tmp_path / "summary.json").write_text(summary)
    with pytest.raises(fb.InputError, match=message):
        fb.load_result(tmp_path)
