"""Runs the studies in this folder, or those named, and keeps the useful columns of their results.

All of them take about three hours of one core. A study resumes where it stopped.
"""

import sys

import pandas as pd

import fe_buckle as fb
from studies.common import RESULTS
from studies.regions import HERE

KEPT = [
    "status",
    "reason",
    "critical_moment_kNm",
    "class",
    "sway_moment_kNm",
    "passed_peak",
    "peak_moment_kNm",
    "plastic_moment_kNm",
    "rotation_capacity",
]
WITH_CURVES = ("slender", "reinforcement")


def keep(name, folder):
    table, varied = fb.load_table(folder), fb.load_result(folder).summary["study"]["varied"]
    table["reason"] = table["reason"].astype("string").str.partition(", up to")[0]
    columns = ["case", *varied, *(column for column in KEPT if column in table)]
    table[columns].to_csv(HERE / f"{name}.csv", index=False, float_format="%.6g")
    if name in WITH_CURVES:
        curves = {
            case: pd.DataFrame(fb.load_result(folder / "cases" / key).curve)
            for case, key in zip(table["case"], table["key"], strict=True)
        }
        curves = pd.concat(curves, names=["case", "step"])[["slope_deg", "moment_kNm"]]
        curves.droplevel("step").to_csv(HERE / f"{name}_curves.csv", float_format="%.4g")


if __name__ == "__main__":
    everything = sorted({path.stem for path in HERE.glob("*.toml")} - {"region"})
    for name in sys.argv[1:] or everything:
        print(fb.study(HERE / f"{name}.toml", RESULTS / name))
        keep(name, RESULTS / name)
