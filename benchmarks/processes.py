"""Runs fe-buckle and CalculiX as whole processes, and reads their answers."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

import fe_buckle as fb
from fe_buckle.validation.specimens import DATA


class Timing(NamedTuple):
    seconds: float
    megabytes: float


def timed(command, folder, **environment):
    started = time.perf_counter()
    with (folder / "log.txt").open("w") as log:
        process = subprocess.Popen(
            command, cwd=folder, stdout=log, stderr=log, env=os.environ | environment
        )
        _, status, usage = os.wait4(process.pid, 0)
    seconds, process.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise RuntimeError(f"{command} failed:\n{(folder / 'log.txt').read_text()[-2000:]}")
    return Timing(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def _toml(value):
    return json.dumps(value, separators=(", ", " = "))


def command(verb, specimen, values, *options):
    settings = [f"--set={key}={_toml(value)}" for key, value in values.items()]
    return [
        sys.executable,
        "-m",
        "fe_buckle",
        verb,
        str(DATA / f"{specimen}_plain.toml"),
        *settings,
        *options,
    ]


def ours(folder, specimen, values, threads=1, repeats=3, **environment):
    """The median timing, with every field file written, and the result."""
    run = command("run", specimen, values, "--out=out", "--no-plots", f"--threads={threads}")
    timings = []
    for _ in range(repeats):
        shutil.rmtree(folder / "out", ignore_errors=True)
        timings.append(timed(run, folder, **environment))
    timings.sort()
    return timings[repeats // 2], fb.load_result(folder / "out")


def calculix(folder, specimen, values, threads=1, repeats=1):
    """The median timing, without the export, and the path of the deck."""
    timed(command("export", specimen, values, "--out=job.inp"), folder)
    timings = sorted(
        timed(["ccx", "job"], folder, OMP_NUM_THREADS=str(threads)) for _ in range(repeats)
    )
    return timings[repeats // 2], folder / "job.inp"


def buckling_factors(deck: Path):
    return np.array(
        re.findall(r"^\s+\d+\s+(\S+)\s*$", deck.with_suffix(".dat").read_text(), re.M), dtype=float
    )


def printed(deck: Path, quantity):
    """The first node's printed "displacements" or "forces", a row for each increment."""
    rows = re.findall(rf"{quantity} .*\n\s+\d+ (.*)", deck.with_suffix(".dat").read_text())
    return np.array([row.split() for row in rows], dtype=float)


def load_factors(deck: Path):
    """Of a displacement-driven deck, by the rule in its comment."""
    text = deck.read_text()
    unit = float(re.search(r"reaction at DRIVE over (\S+)", text)[1])
    direction = int(text.rsplit("*BOUNDARY\n", 1)[1].split(",")[1])
    return printed(deck, "forces")[:, direction - 1] / unit
