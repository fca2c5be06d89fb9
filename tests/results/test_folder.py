import pytest

import fe_buckle as fb
from tests.helpers import b3


def test_a_users_own_files_stay_where_they_are(tmp_path):
    (tmp_path / "figures").mkdir()
    (tmp_path / "results.csv").write_text("test,rule\n1,1\n2,2.1\n")
    for _ in range(2):
        fb.calibrate(
            tmp_path / "results.csv", tmp_path, observed="test", predicted="rule", plots=False
        )
    assert (tmp_path / "results.csv").exists() and (
        tmp_path / "earlier-1" / "predictions.csv"
    ).exists()
    for column in ("test", "rule"):
        fb.plot(tmp_path / "results.csv", tmp_path / "p.png", x="test", y=column)
    assert (tmp_path / "p-earlier-1.png").exists()


@pytest.mark.parametrize("node", ["1.5", "-1", "99999", "Infinity", "1" + "0" * 30])
def test_a_group_with_a_node_that_the_mesh_lacks_is_refused(tmp_path, node):
    fb.run(b3({"mesh.size": 300, "analysis.kind": "la"}), tmp_path, plots=False)
    path = tmp_path / "fields" / "groups.json"
    path.write_text(path.read_text().replace('"nodes": [', f'"nodes": [{node}, ', 1))
    with pytest.raises(fb.InputError, match="has no node or element"):
        _ = fb.load_result(tmp_path).groups
