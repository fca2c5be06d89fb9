"""Meshes a script or a CAD file with gmsh, in a process of its own.

A script can set any of gmsh's options, and either kind of file can crash it. After a syntax error,
gmsh's parser also feeds what was left of the script into the next one that it reads.
"""

import os
import pickle
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from fe_buckle.child import run_module
from fe_buckle.errors import InputError
from fe_buckle.fem.mesh import MAX_CELLS, check_size
from fe_buckle.formats.mesh.raw import RawMesh, few
from fe_buckle.formats.mesh.session import gmsh_model, import_gmsh

_REMEDY = "Use larger elements."


def in_own_process(mesher: Callable[..., RawMesh], path: Path, *arguments: object) -> RawMesh:
    """Calls mesher(gmsh, path, *arguments) on an empty model."""
    import_gmsh()
    with tempfile.TemporaryDirectory() as folder:
        exchange = Path(folder, "exchange")
        exchange.write_bytes(pickle.dumps((mesher, path, arguments)))
        if failure := run_module(__name__, exchange):
            raise InputError(f"gmsh failed on {path}: {failure}")
        answer: RawMesh | InputError = pickle.loads(exchange.read_bytes())
    if isinstance(answer, InputError):
        raise answer
    return answer


def _answer(mesher: Callable[..., RawMesh], path: Path, arguments: tuple[Any, ...]) -> RawMesh:
    with gmsh_model({}) as gmsh:
        gmsh.logger.start()
        try:
            raw = mesher(gmsh, path, *arguments)
        except Exception as error:
            if type(error) is not Exception:  # gmsh raises nothing more specific
                raise
            raise InputError(f"gmsh cannot mesh {path}: {error}") from None
        said = [line for line in gmsh.logger.get() if line.startswith("Warning: ")]
        # That Blossom left a triangle shows in the mesh itself.
        if said := [w.removeprefix("Warning: ") for w in dict.fromkeys(said) if "Blossom" not in w]:
            raw.notes.append(f"gmsh warned: {few(said)}.")
        return raw


@contextmanager
def _time_limit(seconds: float, message: str) -> Iterator[None]:
    """Ends the process, since gmsh cannot be interrupted. Processor time ignores a busy machine."""
    done, end = threading.Event(), time.process_time() + seconds

    def watch() -> None:
        while not done.wait(0.1):
            if time.process_time() > end:
                print(message, file=sys.stderr, flush=True)
                os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def check_element_size(gmsh: Any, size: float) -> None:
    """Refuses a size at which one row of cells across the model would be too many."""
    if gmsh.model.getEntities(2):
        low, high = np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3))
        if (extent := float((high - low).max())) > MAX_CELLS * size:
            raise InputError(
                f"a mesh.size of {size:g} is too small for a model {extent:g} across: the limit "
                f"is {MAX_CELLS:,} elements"
            )


def _cells_within(gmsh: Any, surface: tuple[int, int]) -> float:
    """A low estimate, from the cells along the surface's boundary."""
    curves = [abs(tag) for _, tag in gmsh.model.getBoundary([surface], oriented=False)]
    counts = sorted(sum(map(len, gmsh.model.mesh.getElements(1, tag)[1])) for tag in curves)
    if len(counts) in (3, 4):
        return counts[0] * counts[2] / (5 - len(counts))
    return sum(counts) ** 2 / (16 if len(counts) < 3 else 16 * len(counts))


def generate(gmsh: Any, halvings: int) -> None:
    """The curves are meshed first, so that too fine a mesh is refused before it is made."""
    gmsh.model.mesh.clear()
    seconds = 3 + 0.05 * len(gmsh.model.getEntities(1))
    with _time_limit(seconds, f"its curves alone take over {seconds:.0f} s to mesh. {_REMEDY}"):
        gmsh.model.mesh.generate(1)
    cells = sum(_cells_within(gmsh, surface) for surface in gmsh.model.getEntities(2))
    check_size(cells * 4**halvings, _REMEDY)
    gmsh.model.mesh.generate(2)


def refine(gmsh: Any, halvings: int) -> None:
    check_size(sum(map(len, gmsh.model.mesh.getElements(2)[1])) * 4**halvings, _REMEDY)
    for _ in range(halvings):
        gmsh.model.mesh.refine()


if __name__ == "__main__":
    exchange = Path(sys.argv[1])
    answer: RawMesh | InputError
    try:
        answer = _answer(*pickle.loads(exchange.read_bytes()))
    except InputError as error:
        answer = error
    exchange.write_bytes(pickle.dumps(answer))
