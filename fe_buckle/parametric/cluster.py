"""Deals jobs out through dask.distributed."""

import logging
import time
from collections.abc import Generator, Iterable, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from typing import Any
from uuid import uuid4

import dask
import distributed

from fe_buckle.errors import AnalysisError, InputError
from fe_buckle.parametric import worker
from fe_buckle.parametric.jobs import Bundle, Job
from fe_buckle.parametric.outcomes import Outcome, failure

log = logging.getLogger(__name__)

WINDOW = 256  # jobs with the scheduler at once, or four a thread if that is more
CONNECT_SECONDS = 10


@contextmanager
def connected(workers: int, scheduler: Any) -> Iterator[Any]:
    """A client of `scheduler`, an address or a cluster, or else of a cluster on loopback.

    The local worker is a thread pool in this process, since the work is done in solver processes.
    A script therefore needs no `if __name__ == "__main__"`.
    """
    dask_api: Any = distributed
    with ExitStack() as stack:
        if scheduler is None:
            stack.enter_context(dask.config.set({"distributed.worker.profile.enabled": False}))
            loopback = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
            scheduler = dask_api.LocalCluster(
                n_workers=1,
                threads_per_worker=workers,
                processes=False,
                host="127.0.0.1",
                protocol="tcp://",
                dashboard_address=None,
                scheduler_kwargs=loopback,
                memory_limit=None,
                silence_logs=logging.CRITICAL,
            )
            stack.enter_context(scheduler)
        if isinstance(scheduler, dask_api.Client):
            yield scheduler
            return
        try:
            client = dask_api.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {scheduler}: {error}") from None
        stack.callback(client.close)
        yield client


def _itself(bundle: Bundle) -> Bundle:
    return bundle


def outcomes(
    client: Any, jobs: Iterable[Job], bundles: Mapping[str, Bundle], timeout: float | None
) -> Generator[tuple[Job, Outcome], None, None]:
    """As they finish. Only a window of jobs is submitted, so each costs the same in any study."""
    dask_api: Any = distributed
    run, waiting, running = uuid4().hex, iter(jobs), dict[Any, Job]()
    finished = dask_api.as_completed(loop=client.loop)
    sent: dict[str, Any] = {}
    window, counted = WINDOW, -60.0

    def top_up() -> None:
        nonlocal window, counted
        if time.monotonic() - counted > 10:
            if not (threads := sum(client.nthreads().values())):
                log.info("Waiting for a worker to join the scheduler.")
            window, counted = max(WINDOW, 4 * threads), time.monotonic()
        for job in islice(waiting, max(window - len(running), 0)):
            # A task and not scattered data, so that Dask can make it again if its worker dies.
            for name in set(job.bundles) - set(sent):
                sent[name] = client.submit(_itself, bundles[name], key=f"files-{run}{name}")
            files = (sent[name] for name in job.bundles)
            key = f"case-{run[:8]}{job.key}"
            future = client.submit(worker.perform, run, job, timeout, *files, key=key)
            running[future] = job
            finished.add(future)

    try:
        top_up()
        for future in finished:
            yield running.pop(future), _outcome(future)
            future.release()
            top_up()
    finally:
        if client.status == "running":
            with suppress(Exception):  # the scheduler may be going too
                client.cancel(list(running))
                client.run(worker.release, run, on_error="ignore")
        worker.release(run)


def _outcome(future: Any) -> Outcome:
    try:
        answer: Outcome | Exception = future.result()
    except distributed.KilledWorker:
        return failure("every worker that took it died", lasting=False)
    except CancelledError:
        raise AnalysisError("the scheduler was lost, or it cancelled the work") from None
    except Exception as error:
        raise AnalysisError(f"the cluster failed: {error!r}") from None
    if isinstance(answer, Exception):
        raise answer
    return answer
