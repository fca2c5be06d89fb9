"""Sets a user's measured curve beside a saved run."""

import re
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from fe_buckle.arrays import Floats, envelope
from fe_buckle.columns import read_sheet
from fe_buckle.errors import InputError
from fe_buckle.report.folder import Folder, new_summary
from fe_buckle.report.html import write_report
from fe_buckle.report.result import Result, load_result, make_result

# Each unit's size in the first of its kind.
_UNITS = (
    {"mm": 1.0, "cm": 10.0, "m": 1e3},
    {"kn": 1.0, "n": 1e-3, "mn": 1e3},
    {"knm": 1.0, "nm": 1e-3, "nmm": 1e-6, "mnm": 1e3},
    {"deg": 1.0, "degrees": 1.0, "°": 1.0, "rad": 180 / np.pi, "mrad": 0.18 / np.pi},
)
_SYNONYMS = {"displacement": "deflection", "rotation": "slope", "force": "load"}
_ACROSS = ("load_factor", "load_kN", "moment_kNm")  # what is plotted upward, if there is a choice


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+|°", re.sub(r"(?<=n)[ .·*-](?=mm?\b)", "", name.lower()))


def _meaning(heading: str, columns: list[str]) -> tuple[str, float] | None:
    """The curve's column that a heading stands for, and the factor that converts to its unit."""
    words = _words(heading)
    for column in columns:
        # A monitor has no unit in its name.
        if words in (_words(column), [*_words(column), "mm"], [*_words(column), "n"]):
            return column, 1.0
    for column in columns:
        *name, unit = _words(column) or [""]
        units = next((kind for kind in _UNITS if unit in kind), None)
        if not (units and name) or [_SYNONYMS.get(w, w) for w in words[: len(name)]] != name:
            continue
        rest = words[len(name) :]
        if len(rest) == 1 and rest[0] in units:
            return column, units[rest[0]]
        if len(rest) < 2:
            raise InputError(
                f"give the unit in the heading {heading!r}, as one of: {', '.join(units)}"
            )
    return None


def _measured(
    path: Path, curve: dict[str, Floats], x: str | None, y: str | None
) -> dict[str, Floats]:
    """Two columns, the one along the plot first, under the curve's own names and in its units."""
    columns = list(curve)
    for name in filter(None, (x, y)):
        if name not in columns:
            raise InputError(f"the run has no column {name!r}. It has: {', '.join(columns)}")

    def names_two(cells: list[str]) -> bool:
        return sum(map(bool, cells)) > 1 and sum(bool(_meaning(c, columns)) for c in cells) > 1

    sheet = read_sheet(path, names_two, f"that name two of these: {', '.join(columns)}")
    meanings = {i: m for i, h in enumerate(sheet.headings) if (m := _meaning(h, columns))}
    found = {name: (i, factor) for i, (name, factor) in meanings.items()}
    if len(found) < len(meanings):
        raise InputError(f"{path} has two headings for one quantity. Keep one")
    y = y or next((name for name in reversed(_ACROSS) if name in found and name != x), None)
    y = y or [name for name in found if name != x][-1]
    x = x or next((name for name in found if name not in (y, *_ACROSS)), None)
    if x is None or x not in found or y not in found:
        raise InputError(f"{path} has {' and '.join(found)}. Name two of them as x and y")
    values = {name: sheet.numbers(found[name][0], gaps=True) * found[name][1] for name in (x, y)}
    whole = np.isfinite(values[x] + values[y])
    return {name: column[whole] for name, column in values.items()}


def _errors(test: Floats, model: Floats, peak: float) -> dict[str, Any]:
    """Over the points that the model reaches, as percentages of the highest measured value."""
    highest, differences = np.abs(test).max(), (model - test)[np.isfinite(model)]
    return {
        "points": len(test),
        "points_beyond_the_model": len(test) - len(differences),
        "test_peak": highest,
        "model_peak": peak,
        "peak_error_percent": 100 * (peak / highest - 1),
        "rms_error_percent": 100 * np.sqrt(np.mean(differences**2)) / highest,
        "worst_error_percent": 100 * max(differences, key=abs) / highest,
    }


def compare(
    result: Result | str | PathLike[str],
    test: str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    x: str | None = None,
    y: str | None = None,
) -> Result:
    """Overlay the curve in the CSV file `test` on a run, and find the errors.

    Its headings name two of the run's columns, such as "Deflection (mm)" and "Load (kN)". By
    default the comparison is saved within the run's folder.
    """
    result, path = result if isinstance(result, Result) else load_result(result), Path(test)
    if "path" not in result.summary or not result.curve:
        raise InputError("a test is compared with a non-linear analysis, and this result is none")
    if out is None and result.folder:
        out = result.folder / f"compare-{path.stem}"
    if out and result.folder and Path(out).resolve() == result.folder.resolve():
        raise InputError("the comparison needs a folder other than the run's own")
    folder, curve = Folder(out), result.curve
    (x, along), (y, across) = _measured(path, curve, x, y).items()
    if not across.any():
        raise InputError(f"{path} has no point with {y} other than 0")
    # Gauges are zeroed when the loading starts, and may count either way.
    ours = curve[x] - curve[x][0] * (x not in _ACROSS)
    along, across, ours, theirs = (v * _direction(v) for v in (along, across, ours, curve[y]))
    loading, first = envelope(along), envelope(ours)
    model = np.interp(along[loading], ours[first], theirs[first], left=np.nan, right=np.nan)
    if np.isfinite(model[along[loading] != 0]).sum() == 0:
        raise InputError(
            f"no point of {path} lies within the run's {x}, {ours.min():.4g} to {ours.max():.4g}"
        )
    found = {"x": x, "y": y, "points_unloading": len(along) - len(loading)}
    found |= _errors(across[loading], model, theirs.max())
    given = {"title": result.summary["input"].get("title", ""), "test": str(path)}
    summary = new_summary(given) | {"status": "completed", "overlay": found}
    test_values = across[loading]
    errors = 100 * (model / np.where(test_values == 0, np.nan, test_values) - 1)
    table = {x: along[loading], "test": test_values, "model": model, "error_percent": errors}
    folder.write_columns("comparison.csv", table)
    folder.write_summary(summary)
    if picture := folder.file("comparison.png"):
        from fe_buckle.report.plots import axes

        with axes(picture, given["title"], x, y) as ax:
            ax.plot(ours, theirs, label="model")
            ax.plot(along, across, "ko" if len(along) < 60 else "k-", markersize=4, label="test")
    return write_report(make_result(summary, [], folder.path))


def _direction(values: Floats) -> float:
    return float(np.sign(values[np.abs(values).argmax()])) or 1.0
