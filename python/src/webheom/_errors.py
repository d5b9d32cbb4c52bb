"""The engine's errors and warnings, as Python's."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import FrameType
from typing import Any


class WebheomError(Exception):
    """Base of every error that webheom raises on purpose."""


class InputError(WebheomError, ValueError):
    """A bad job, file or option. `where` is the key, or the file and line."""

    where: str = ""


class TooLargeError(InputError):
    """The job needs more memory, ADOs or steps than there are."""


class RunError(WebheomError, RuntimeError):
    """A valid job that failed while it ran."""


class DivergenceError(RunError):
    """The hierarchy blew up near `time`."""

    time: float = 0.0


class NotConvergedError(RunError):
    """The run did not reach its tolerance. `result` is the best that it did reach."""

    result: Any = None


class WebheomWarning(UserWarning):
    """Something about a result that you should know before you use it."""


class NotConvergedWarning(WebheomWarning):
    """The result is not within its tolerance."""


# Python would otherwise show it only for the first such result of a loop.
warnings.simplefilter("always", NotConvergedWarning, append=True)

_BY_NAME = {kind.__name__: kind for kind in (InputError, TooLargeError, DivergenceError)}


def error_from(failure: Mapping[str, Any]) -> WebheomError:
    error = _BY_NAME.get(failure["name"], RunError)(failure["message"])
    vars(error).update({key: failure[key] for key in ("where", "time") if key in failure})
    return error


def input_error(where: str, problem: str, remedy: str) -> InputError:
    error = InputError(f"{where}: {problem}. {remedy}.")
    error.where = where
    return error


def warn(messages: Iterable[str], category: type[WebheomWarning] = WebheomWarning) -> None:
    """Warns at the caller's line, outside this package."""
    for message in messages:
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame and Path(__file__).parent in Path(frame.f_code.co_filename).parents:
            frame, level = frame.f_back, level + 1
        warnings.warn(message, category, stacklevel=level)


def announce(outcome: Any, messages: list[str], converged: bool | None, strict: bool) -> None:
    """Passes on a run's warnings, and keeps a result that has not converged from passing unnoticed."""
    warn(messages)
    if converged is not False:
        return
    if strict:
        advice = "Its best result is this error's `result`; with strict=False it is returned, with a warning."
        error = NotConvergedError(" ".join(["The run did not converge.", *messages, advice]))
        error.result = outcome
        raise error
    warn(["This result did not converge: it is the best that was reached."], NotConvergedWarning)
