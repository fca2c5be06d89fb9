"""Sets the kept results against the tests. Given a finished study, it first keeps its results."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import fe_buckle as fb
from fe_buckle.plotting.plots import panels, plain_log_ticks

HERE = Path(__file__).parent
KEPT = ["id", "web", "slenderness", "Pu_kN", "en1993_kN", "peak_load_kN", "passed_peak"]
BANDS = 0, 85, 150, 250, 350, np.inf
LONG_BEARINGS = "tw == 6 and hw == 1000 and web == 'unstiffened'"  # U35 to U41


def results():
    table = pd.read_csv(HERE / "results.csv")
    table = table.merge(pd.read_csv(HERE / "tests.csv").drop(columns="Pu_kN"), on="id")
    return table.assign(ratio=table.Pu_kN / table.peak_load_kN)


def statistics(table):
    subsets = {"all": table, **dict(list(table.groupby("web")))}
    subsets |= {f"hw/tw {b}": rows for b, rows in table.groupby(pd.cut(table.slenderness, BANDS))}
    subsets["without U35 to U41"] = table.query(f"not ({LONG_BEARINGS})")
    found = {}
    for name, rows in subsets.items():
        for model in ("peak_load_kN", "en1993_kN"):
            summary = fb.calibrate(rows, observed="Pu_kN", predicted=model, plots=False).summary
            found[name, model] = {key: summary[key] for key in ("n", "mean", "cov", "gamma_fe")}
    return pd.DataFrame(found).T


def trend(table, *alike):
    """The power of hw/tw in test over model, and the scatter, among rows alike in these columns."""
    logs = np.log(table[["slenderness", "ratio"]])
    groups = logs.groupby([table[name] for name in alike] or np.zeros(len(table)))
    x, y = (logs - groups.transform("mean")).to_numpy().T
    return x @ y / (x @ x), np.sqrt(y @ y / (len(y) - groups.ngroups))


def draw(table):
    with panels(HERE / "agreement.png", ("", ""), "", "") as (loads, ratios):
        for (web, rows), mark in zip(table.groupby("web"), "^o", strict=True):
            loads.loglog(rows.peak_load_kN, rows.Pu_kN, mark, ms=4, mfc="none", label=f"{web} web")
            ratios.plot(rows.slenderness, rows.ratio, mark, ms=4, mfc="none")
        odd = table.query(LONG_BEARINGS)
        ratios.plot(odd.slenderness, odd.ratio, "kx", ms=4, label="tests U35 to U41")
        loads.axline((10, 10), (100, 100), color="0.5", lw=0.8)
        ratios.axhline(1, color="0.5", lw=0.8)
        plain_log_ticks(loads.xaxis, loads.yaxis)
        loads.set(xlabel="Model's peak load (kN)", ylabel="Test's peak load (kN)")
        ratios.set(xlabel="Web depth / thickness", ylabel="Peak load, test / model")


if __name__ == "__main__":
    if sys.argv[1:]:
        kept = fb.load_table(sys.argv[1])[KEPT]
        kept.to_csv(HERE / "results.csv", index=False, float_format="%.5g")
    print(statistics(table := results()).round(3).to_string())
    for alike in ((), ("web", "hw", "a")):
        print("Power of hw/tw and scatter among rows alike in", alike, trend(table, *alike))
    draw(table)
