"""QuTiP 5's HEOM solver on webheom's engine. Baths, states and results are QuTiP's own classes."""

try:
    import qutip as _qutip
except ImportError as error:
    raise ImportError("webheom.qutip needs QuTiP 5. Install it with: pip install qutip") from error

if int(_qutip.__version__.split(".")[0]) < 5:
    raise ImportError(f"webheom.qutip needs QuTiP 5, and found {_qutip.__version__}. Run: pip install -U qutip")

from ._drude import HSolverDL
from ._solver import HEOMSolver, heomsolve

__all__ = ["HEOMSolver", "HSolverDL", "heomsolve"]
