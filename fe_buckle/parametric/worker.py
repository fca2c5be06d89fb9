"""What runs on a Dask worker: it hands each job to a solver process, and minds the time."""

import os
import pickle
import subprocess
import threading
from collections import defaultdict
from contextlib import suppress
from typing import Any

from fe_buckle.child import command_for
from fe_buckle.parametric.jobs import Bundle, Job
from fe_buckle.parametric.outcomes import Outcome, failure

ATTEMPTS = 3  # of a job whose process dies
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class _Solver:
    def __init__(self) -> None:
        command, environment = command_for("fe_buckle.parametric.solver_process")
        # Ctrl-C is to reach only the study, which then ends this process. POSIX takes a new
        # session for that, and Windows a new process group.
        self._process: Any = subprocess.Popen(
            [*command, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment | _ONE_THREAD,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.busy, self.warm, self.late = True, False, False

    def ask(self, request: Any, timeout: float | None = None) -> Any:
        """Raises `ChildProcessError` if it dies, or is killed for being late."""
        longest = threading.TIMEOUT_MAX / 2  # 25 days on Windows
        timer = threading.Timer(min(timeout or longest, longest), self._time_out)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            raise ChildProcessError(f"exit code {self.end()}") from None
        finally:
            timer.cancel()

    def _time_out(self) -> None:
        self.late = True
        self._process.kill()

    def end(self) -> int:
        self._process.kill()
        code: int = self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                pipe.close()
        return code

    @property
    def usable(self) -> bool:
        return not self.late and self._process.poll() is None


_lock = threading.Lock()
_solvers: dict[str, list[_Solver]] = defaultdict(list)  # by the run that they serve
_ended: set[str] = set()


def _idle_solver(run: str) -> _Solver | None:
    with _lock:
        if run in _ended:
            return None
        _solvers[run] = [solver for solver in _solvers[run] if solver.usable]
        # Any run's will do: one that was killed could not release its own.
        for solvers in _solvers.values():
            if solver := next((s for s in solvers if s.usable and not s.busy), None):
                solvers.remove(solver)
                break
        solver = solver or _Solver()
        solver.busy = True
        _solvers[run].append(solver)
        return solver


def perform(run: str, job: Job, timeout: float | None, *bundles: Bundle) -> Outcome | Exception:
    death = "the study ended"
    for _ in range(ATTEMPTS):
        if (solver := _idle_solver(run)) is None:
            break
        try:
            if timeout and not solver.warm:
                solver.warm = solver.ask(None) is None
            request = job, dict(zip(job.bundles, bundles, strict=True))
            answer: Outcome | Exception = solver.ask(request, timeout)
        except ChildProcessError as error:
            if solver.late:
                return failure(f"no result within the timeout of {timeout:g} s", timeout=timeout)
            death = (
                f"its process died {ATTEMPTS} times ({error}), perhaps because it ran out of memory"
            )
        else:
            solver.busy = False
            return answer
    return failure(death, lasting=False)


def release(run: str) -> None:
    """Ends a run's solver processes, busy or not."""
    with _lock:
        _ended.add(run)
        solvers = _solvers.pop(run, [])
    for solver in solvers:
        solver.end()
