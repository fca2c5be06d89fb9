"""Times whole `fe-buckle study` commands. Run it on an otherwise idle machine."""

import sys

from benchmarks.processes import timed
from fe_buckle import load_table

BEAM = """
[case]
section = { name = "UB 457x152x52" }
member = { kind = "cantilever", length = 3800 }
haunch = { length = 460, depth = 450 }
slab = { restraint = "rigid" }
load = [{ kind = "point", at = 3300, value = 1e5 }]
analysis = { kind = "lba", modes = 4 }
"""
# So small that little is left but the cost of a case.
TINY = """
[case]
section = { depth = 400, width = 150, web = 8, flange = 12 }
member = { kind = "cantilever", length = 1000 }
load = [{ kind = "point", at = 1000, value = 1e5 }]
analysis = { kind = "la" }
mesh = { size = 400 }
"""


def _study(folder, case, count, workers):
    """Its timing, the solver's own seconds, and the timing of the same command once all is done."""
    out = f"{count}-on-{workers}"
    vary = f"[vary]\nload.0.value = {{ start = 1e5, stop = 2e5, count = {count} }}"
    (folder / "study.toml").write_text(case + vary)
    command = [sys.executable, "-m", "fe_buckle", "study", "study.toml", "--no-plots"]
    command += [f"--out={out}", f"--workers={workers}"]
    first, again = timed(command, folder), timed(command, folder)
    return first, load_table(folder / out)["seconds"].sum(), again


def workers(folder, threads):
    """100 buckling analyses of a haunched beam, on one worker and on two."""
    one, two = (_study(folder, BEAM, 100, n)[0].seconds for n in (1, 2))
    yield {"one worker": round(one, 1), "two workers": round(two, 1), "ratio": round(one / two, 2)}


def overhead(folder, threads):
    """Tiny linear analyses on one worker. The overhead is all the time outside the solver."""
    for count in (1000, 10000):
        whole, solving, again = _study(folder, TINY, count, 1)
        yield {
            "cases": count,
            "seconds": round(whole.seconds, 1),
            "overhead, ms a case": round(1e3 * (whole.seconds - solving) / count, 1),
            "resuming, ms a case": round(1e3 * again.seconds / count, 1),
            "MB": round(whole.megabytes),
        }
