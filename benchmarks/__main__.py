"""Times fe-buckle beside CalculiX (`ccx`). Run it on an otherwise idle machine."""

import os
import sys
import tempfile
from argparse import ArgumentParser
from pathlib import Path

import numpy as np

from benchmarks.machine import machine
from benchmarks.processes import (
    Timing,
    buckling_factors,
    calculix,
    command,
    load_factors,
    ours,
    timed,
)
from benchmarks.solver import solver
from benchmarks.studies import overhead, workers
from fe_buckle.plotting.text import table

BUCKLING = {"analysis.kind": "lba", "analysis.modes": 6}
LOCAL_MODE = {"imperfection.1": {"kind": "mode", "mode": "local", "amplitude": 0.6}}
AVX2 = {
    "NUMBA_CPU_NAME": "haswell",
    "NUMBA_CPU_FEATURES": "+avx,+avx2,+fma,+bmi,+bmi2,+sse4.2,+popcnt",
}


def _beside(mine, theirs):
    return {
        "seconds": round(mine.seconds, 2),
        "ccx seconds": round(theirs.seconds, 2),
        "ratio": round(theirs.seconds / mine.seconds, 2),
        "MB": round(mine.megabytes),
        "ccx MB": round(theirs.megabytes),
    }


def collapse(folder, threads):
    """B2, B3 and B4 to 200 mm. Differences are in per cent."""
    for specimen in ("b3", "b2", "b4"):
        before, _ = ours(folder, specimen, {}, threads)
        theirs, deck = calculix(folder, specimen, {}, threads)
        after, result = ours(folder, specimen, {}, threads)
        mine = Timing(*np.mean([before, after], axis=0))  # since the machine's speed drifts
        _, fine = ours(
            folder,
            specimen,
            {"analysis.steps": 250, "analysis.tolerance": 1e-6, "output.fields": "none"},
            2,
            1,
        )
        curve, path = result.curve, result.summary["path"]
        moments = np.interp(
            fine.curve["deflection_mm"][1:], curve["deflection_mm"], curve["moment_kNm"]
        )
        yield {
            "specimen": specimen,
            "elements": result.summary["elements"],
            **_beside(mine, theirs),
            "peak to ccx": round(
                100 * (path["peak_load_factor"] / load_factors(deck).max() - 1), 2
            ),
            "curve to fine steps": round(
                100 * np.abs(moments / fine.curve["moment_kNm"][1:] - 1).max(), 2
            ),
            "steps": path["steps"],
            "fine steps": fine.summary["path"]["steps"],
            "iterations": path["iterations"],
        }


def buckling(folder, threads):
    """Six modes of B3. The difference is in per cent."""
    for size in (25, 12.5):
        values = BUCKLING | {"mesh.size": size}
        mine, result = ours(folder, "b3", values, threads, 5)
        theirs, deck = calculix(folder, "b3", values, threads, 3)
        difference = result.summary["buckling"]["factors"][0] / buckling_factors(deck)[0] - 1
        cells = result.summary["elements"]
        yield {
            "mesh": size,
            "elements": cells,
            **_beside(mine, theirs),
            "mode 1 to ccx": round(100 * difference, 2),
        }


def _in_turn(folder, *runs, rounds=5):
    """The median seconds of runs of B3, each given as its values and threads."""
    seconds = [[ours(folder, "b3", *run, 1)[0].seconds for run in runs] for _ in range(rounds)]
    return np.median(seconds, axis=0).round(2).tolist()


def signs(folder, threads):
    """The collapse of B3 with a local mode added, with its signs as given and with the worst."""
    given, worst = _in_turn(
        folder, *((LOCAL_MODE | {"analysis.signs": s}, threads) for s in ("given", "worst"))
    )
    yield {"given": given, "worst": worst, "ratio": round(worst / given, 2)}


def parallel(folder, threads):
    """The collapse of B3 on one thread and on two, in turn."""
    for size, rounds in ((25, 5), (12.5, 1)):
        one, two = _in_turn(folder, *(({"mesh.size": size}, n) for n in (1, 2)), rounds=rounds)
        yield {"mesh": size, "one thread": one, "two threads": two, "ratio": round(one / two, 2)}


def avx2(folder, threads):
    """Seconds for B3 when compiled for this processor, and for AVX2 alone, in turn."""
    ours(folder, "b3", LOCAL_MODE | {"mesh.size": 150}, repeats=1, **AVX2)
    for name, values in (("collapse", {}), ("six modes", BUCKLING)):
        seconds = [
            [ours(folder, "b3", values, threads, 1, **target)[0].seconds for target in ({}, AVX2)]
            for _ in range(3)
        ]
        own, narrow = np.median(seconds, axis=0).round(2).tolist()
        yield {"analysis": name, "this processor": own, "AVX2": narrow}


def scale(folder, threads):
    """The whole collapse of B3. An iteration's time grows as this power of the elements."""
    first = None
    for size in (25, 4.3):
        timing, result = ours(folder, "b3", {"mesh.size": size}, threads, 1)
        summary, path = result.summary, result.summary["path"]
        now = np.array([summary["seconds"] / path["iterations"], summary["elements"]])
        yield {
            "elements": summary["elements"],
            "seconds": round(timing.seconds, 1),
            "iterations": path["iterations"],
            "factorisations": path["factorisations"],
            "ms an iteration": round(1e3 * now[0], 1),
            "power": "" if first is None else f"{np.divide(*np.log(now / first)):.2f}",
            "MB": round(timing.megabytes),
        }
        first = now if first is None else first


def start(folder, threads):
    """Seconds for the help text, and for a tiny collapse run with an empty cache and again."""
    tiny = command("run", "b3", {"mesh.size": 150}, "--out=out", "--no-plots")
    runs = [timed(tiny, folder, NUMBA_CACHE_DIR=str(folder / "cache")).seconds for _ in range(2)]
    helped = timed([sys.executable, "-m", "fe_buckle", "--help"], folder).seconds
    yield {
        "--help": round(helped, 2),
        "first run": round(runs[0], 1),
        "second run": round(runs[1], 1),
    }


def main():
    runs = collapse, buckling, signs, parallel, avx2, start
    parts = {part.__name__: part for part in (*runs, solver, machine, workers, overhead, scale)}
    parser = ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--threads", type=int, default=1, help="for both programs")
    arguments = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no benchmark {', '.join(unknown)}")
    for name in arguments.parts or parts:
        with tempfile.TemporaryDirectory() as folder:
            ours(Path(folder), "b3", LOCAL_MODE | {"mesh.size": 150}, repeats=1)  # compiles
            print(f"\n{name}: {parts[name].__doc__}", flush=True)
            rows = list(parts[name](Path(folder), arguments.threads))
            print(table({column: [row[column] for row in rows] for column in rows[0]}), flush=True)


if __name__ == "__main__":
    main()
