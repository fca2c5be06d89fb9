"""The kept results of the hogging-region study still follow from its files. Regression values."""

import pytest

import fe_buckle as fb
from studies.regions import HERE
from studies.regions.tables import cases, results


@pytest.mark.parametrize(
    "name", sorted({p.stem for p in HERE.glob("*.toml")} - {"region", "buckling"})
)
def test_each_study_file_gives_the_cases_of_its_table(name):
    assert list(cases(name)) == list(results(name)["case"])


def test_a_kept_collapse_of_a_rolled_section_is_reproduced():
    row = results("collapse").set_index("case").loc[1]
    found = fb.run(cases("collapse")[1]).summary["path"]
    assert found["peak_moment_kNm"] == pytest.approx(row["peak_moment_kNm"], rel=2e-3)
