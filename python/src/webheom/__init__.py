"""The hierarchical equations of motion. See `run`, and `webheom.qutip` for QuTiP's interface."""

from importlib.metadata import version

from ._engine import shutdown
from ._errors import (
    DivergenceError,
    InputError,
    NotConvergedError,
    NotConvergedWarning,
    RunError,
    TooLargeError,
    WebheomError,
    WebheomWarning,
)
from ._jobs import load, plan, run
from ._result import Result

__version__ = version("webheom")

__all__ = [
    "DivergenceError",
    "InputError",
    "NotConvergedError",
    "NotConvergedWarning",
    "Result",
    "RunError",
    "TooLargeError",
    "WebheomError",
    "WebheomWarning",
    "load",
    "plan",
    "run",
    "shutdown",
]
