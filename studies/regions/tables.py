"""The kept results, with each design formula's answer beside them."""

from concurrent.futures import ProcessPoolExecutor

import pandas as pd

import fe_buckle as fb
from fe_buckle.parametric.definition import load_definition
from fe_buckle.parametric.outcomes import columns_of
from fe_buckle.parametric.rows import expand
from studies.regions import HERE


def results(name):
    return fb.load_table(HERE / f"{name}.csv")


def cases(name):
    return {row.number: row.case for row in expand(*load_definition(HERE / f"{name}.toml")).rows}


def _checked(case):
    summary = fb.check(case).summary
    found = columns_of(summary, {}) | summary["methods"]["flange-strut"]["steps"]
    return found | {
        "family": "welded" if summary["input"]["section"]["welded"] else "rolled",
        "section_class": summary["local"]["classes"]["ec3"]["section"],
        "compact": summary["local"]["classes"]["bs5950"]["section"] <= 2,
        "reinforced_kNm": summary["section"].get("reinforced", {}).get("plastic_moment_kNm"),
    }


def with_formulae(name):
    table, known = results(name), cases(name)
    with ProcessPoolExecutor() as pool:
        chosen = [known[number] for number in table["case"]]
        added = pd.DataFrame(pool.map(_checked, chosen, chunksize=8))
    return table.drop(columns="plastic_moment_kNm", errors="ignore").join(added)
