"""Fits "rolled-measured" to sections.csv, and sets it and "rolled" against the measurements."""

from pathlib import Path

import numpy as np
import pandas as pd

from fe_buckle.plotting.plots import panels
from fe_buckle.sections import ISection, rolling

HERE = Path(__file__).parent
ROWS = pd.read_csv(HERE / "sections.csv")
TERMS = rolling.terms(ISection(*ROWS[["h", "b", "tw", "tf"]].to_numpy().T)).T
STRESSES = ROWS[["sigma_0_f", "sigma_0_w"]].to_numpy()
ASPECT = (ROWS.h / ROWS.b).to_numpy()
PLACES = "flange centre", "mid-web"


def fitted(rows=slice(None)):
    return np.linalg.lstsq(TERMS[rows], STRESSES[rows])[0].T


def held_out():
    """Each publication's sections are predicted by a fit to the other publications'."""
    source, predicted = ROWS.id.str.rsplit("_", n=2).str[0].to_numpy(), np.empty_like(STRESSES)
    for name in set(source):
        own = source == name
        predicted[own] = TERMS[own] @ fitted(~own).T
    return predicted


def predictions():
    return {
        "rolled": np.outer(235 * np.where(ASPECT <= 1.2, 0.5, 0.3), [1, -1]),
        "rolled-measured, held out": held_out(),
    }


def errors():
    groups = {"all": ASPECT > 0, "up to 1.2": ASPECT <= 1.2, "over 1.7": ASPECT > 1.7}
    return pd.DataFrame(
        {
            "pattern": pattern,
            "depth/width": group,
            "rows": rows.sum(),
            "place": place,
            "measured_mean": STRESSES[rows, i].mean(),
            "mean_error": (predicted - STRESSES)[rows, i].mean(),
            "rms_error": np.sqrt(((predicted - STRESSES)[rows, i] ** 2).mean()),
        }
        for pattern, predicted in predictions().items()
        for group, rows in groups.items()
        for i, place in enumerate(PLACES)
    )


def draw():
    labels = "Section depth / width", "Residual stress, tension positive (MPa)"
    with panels(HERE / "patterns.png", [place.capitalize() for place in PLACES], *labels) as made:
        for i, ax in enumerate(made):
            ax.axhline(0, color="0.7", lw=0.8)
            ax.plot(ASPECT, STRESSES[:, i], "o", mfc="none", color="0.3", ms=5, label="measured")
            for (name, predicted), mark in zip(predictions().items(), "_+", strict=True):
                ax.plot(ASPECT, predicted[:, i], mark, ms=7, mew=1.4, label=name)


if __name__ == "__main__":
    print(fitted().round(1), errors().round(), sep="\n")
    errors().round(1).to_csv(HERE / "errors.csv", index=False)
    draw()
