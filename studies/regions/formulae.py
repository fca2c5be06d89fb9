"""Ranks every method of `fe-buckle check` on the kept results, and fits the proposed one again."""

import shutil

import fe_buckle as fb
from studies.common import RESULTS, write_table
from studies.regions import HERE
from studies.regions.tables import with_formulae

STATISTICS = "n", "mean", "cov", "lowest", "unsafe_share", "b", "v_delta", "design_factor"
SUBSETS = "family", "toe", "grade"

CRITICAL = "(foundation + a * torsion) * (b + c * Lcr / (L0 + (d - e * s) * Lc * sqrt(R))) / 1e6"
RESISTANCE = "f * Mp / 1e6 / sqrt(1 + g * `flange-strut.slenderness`^4)"


def statistics(found):
    return {key: found[key] for key in STATISTICS}


def compared(table, observed, predicted, *conditions):
    """Both over Mp, so that the large sections do not set b."""
    pair = {"observed": f"{observed} / Mp", "predicted": f"`{predicted}` / Mp"}
    return statistics(fb.calibrate(table, **pair, where=conditions).summary)


def ranking(table, observed, column, *conditions):
    methods = [name for name in table if name.endswith(f".{column}")]
    rows = [
        {"observed": observed, "method": name.removesuffix(f".{column}")}
        | compared(table, observed, name, *conditions)
        for name in methods
    ]
    return sorted(rows, key=lambda row: row["cov"])


def recommendations(collapse):
    """The thesis's two, and its plain method, within and beyond what it meant them for."""
    scopes = {
        "all": [],
        "compact": ["compact"],
        "compact, in range": ["compact", "`{}.in_range`"],
        "compact, full stiffeners, Lc <= 2D": ["compact", "toe == 'full'", "haunch_length <= 2"],
        "compact, no stiffeners": ["compact", "toe == 'none'"],
        "not compact": ["not compact"],
    }
    return [
        {"method": method, "cases": scope}
        | compared(
            collapse,
            "peak_moment_kNm",
            f"{method}.resistance_kNm",
            *(c.format(method) for c in when),
        )
        for method in ("rackham", "rackham-0.75vt", "rackham-toe")
        for scope, when in scopes.items()
    ]


def fit(name, table, observed, formula, start, *conditions):
    """Rows for the coefficients, and for the statistics. The figures are of `check`'s own."""
    options = {"observed": observed, "where": conditions, "hold_out": "profile"}
    found = fb.calibrate(table, predicted=formula, fit=start, **options).summary["fit"]
    coefficients = [
        {"coefficient": key, "value": value, "low": low, "high": high}
        for (key, value), (low, high) in zip(
            found["coefficients"].items(), found["intervals"].values(), strict=True
        )
    ]
    column = "critical_moment_kNm" if name == "critical" else "resistance_kNm"
    rounded = fb.calibrate(
        table,
        RESULTS / name,
        observed=observed,
        predicted=f"flange-strut.{column}",
        where=conditions,
        by=SUBSETS,
        against=["beyond_toe", "haunch_length", "haunch_depth", "toe", "slab.stiffness"],
        **(
            {}
            if name == "critical"
            else {"capacity": "Mp / 1e6", "critical": "flange-strut.critical_moment_kNm"}
        ),
    ).summary
    for figure in (RESULTS / name / "figures").glob("*.png"):
        shutil.copy(figure, HERE / f"{name}_{figure.name}")
    sets = {"held out": found["held_out"], "rounded": rounded}
    sets |= {f"{s['by']} = {s['value']}": s for s in rounded["subsets"]}
    return coefficients, [{"formula": name, "cases": k} | statistics(v) for k, v in sets.items()]


def main():
    buckling, collapse = with_formulae("buckling"), with_formulae("collapse")
    sways = "`class` != 'local'"
    rows = ranking(buckling, "critical_moment_kNm", "critical_moment_kNm", sways)
    write_table(
        "regions/ranking.csv", rows + ranking(collapse, "peak_moment_kNm", "resistance_kNm")
    )
    write_table("regions/recommendations.csv", recommendations(collapse))
    start = dict.fromkeys("abcde", 1) | {"d": 2}
    fits = (
        fit("critical", buckling, "critical_moment_kNm", CRITICAL, start, sways),
        fit("resistance", collapse, "peak_moment_kNm", RESISTANCE, {"f": 1, "g": 1}),
    )
    write_table("regions/coefficients.csv", [row for rows, _ in fits for row in rows])
    write_table("regions/proposal.csv", [row for _, rows in fits for row in rows])


if __name__ == "__main__":
    main()
