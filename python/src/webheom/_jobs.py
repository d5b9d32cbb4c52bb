"""Running, planning and loading jobs."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, Literal

from ._engine import request
from ._errors import announce, warn
from ._progress import Progress, ProgressDisplay
from ._record import Record
from ._result import Result

FilePath = str | os.PathLike[str]
Job = Mapping[str, Any] | FilePath
Backend = Literal["auto", "cpu", "webgpu"]


def _job_request(kind: str, job: Job, backend: Backend, threads: int | None) -> dict[str, Any]:
    return {
        "type": kind,
        "job": os.path.abspath(job) if isinstance(job, str | os.PathLike) else job,
        "folder": os.getcwd(),
        "options": {"backend": backend, "threads": threads},
    }


def run(
    job: Job,
    *,
    backend: Backend = "auto",
    threads: int | None = None,
    checkpoint: FilePath | None = None,
    progress: Progress = None,
    strict: bool = True,
) -> Result:
    """Runs a job, converging whatever it leaves open.

    Args:
        job: a dict, or the path of a job file. Arrays, sparse matrices and `Qobj` stand wherever lists do.
        backend: "auto" takes a GPU when the job gains from one. A named backend is used or refused.
        threads: for the CPU; all cores by default.
        checkpoint: a file in which the run is saved as it goes, and from which the same call resumes.
        progress: whether to show it (by default, in a notebook), or a function to call with it.
        strict: raise `NotConvergedError` for a result that has not converged. If false, warn and return it.

    After Ctrl-C, the `KeyboardInterrupt` has the attribute `partial`: the result so far, or None.
    """
    message = {**_job_request("run", job, backend, threads), "checkpoint": checkpoint and os.path.abspath(checkpoint)}
    try:
        with ProgressDisplay(progress) as display:
            result = Result(request(message, display))
    except KeyboardInterrupt as interrupt:
        partial = vars(interrupt).get("partial")
        vars(interrupt)["partial"] = partial and Result(partial)
        raise
    announce(result, result.warnings, result.run.converged, strict)
    return result


def plan(job: Job, *, backend: Backend = "auto", threads: int | None = None) -> Record:
    """Checks a job, and gives its exponents, `ados`, `bytes` and rough `seconds` without running it."""
    planned: Record = request(_job_request("plan", job, backend, threads))
    warn(planned.warnings)
    return planned


def load(path: FilePath) -> Result:
    """Opens a `.json` or `.npz` result of any version, and repeats its warnings."""
    result = Result(request({"type": "load", "path": os.path.abspath(path)}))
    announce(result, result.warnings, result.run.converged, strict=False)
    return result
