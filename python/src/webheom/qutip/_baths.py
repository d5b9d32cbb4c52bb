"""QuTiP's baths and environments as the engine's exponents."""

from __future__ import annotations

from typing import Any

import numpy as np
import qutip
from qutip.solver import heom

from .._errors import input_error
from .._wire import Flat


def _is_environment_pair(spec: Any) -> bool:
    environments = tuple(getattr(qutip, name, ()) for name in ("BosonicEnvironment", "FermionicEnvironment"))
    if not isinstance(spec, list | tuple) or len(spec) < 2:
        return False
    # A Bath is an environment too.
    return isinstance(spec[0], environments) and isinstance(spec[1], qutip.Qobj | qutip.QobjEvo)


def _exponents_of_one(spec: Any) -> list[Any]:
    if isinstance(spec, heom.BathExponent):
        return [spec]
    if isinstance(spec, heom.Bath | heom.BosonicBath | heom.FermionicBath):
        return list(spec.exponents)
    if not _is_environment_pair(spec):
        raise input_error(
            "bath", f"got a {type(spec).__name__}", "Give a Bath, a pair (environment, Q), or a list of these"
        )
    environment, coupling, *rest = spec
    if not isinstance(coupling, qutip.Qobj):
        raise input_error("bath", f"the coupling is a {type(coupling).__name__}", "Give a constant Qobj")
    if not hasattr(environment, "exponents"):
        raise input_error("bath", f"a {type(environment).__name__} has no exponents", "Call its approximate() first")
    kind = heom.BosonicBath if isinstance(environment, qutip.BosonicEnvironment) else heom.FermionicBath
    return list(kind.from_environment(environment, coupling, *rest).exponents)


def exponents_of(bath: Any) -> list[Any]:
    """The `BathExponent`s of one bath or of several, in QuTiP's order."""
    specs = bath if isinstance(bath, list | tuple) and not _is_environment_pair(bath) else [bath]
    exponents = [exponent for spec in specs for exponent in _exponents_of_one(spec)]
    if any(exponent.Q._dims != exponents[0].Q._dims for exponent in exponents):
        # QuTiP's words, since programs and tests match them.
        raise ValueError(
            "All bath exponents must have system coupling operators with the same dimensions "
            "but a mixture of dimensions was given."
        )
    return exponents


def _number(value: Any, where: str) -> dict[str, float]:
    number = complex(value)
    if not np.isfinite(number):
        raise input_error(where, f"got {value}", "Give finite exponents")
    return {"re": number.real, "im": number.imag}


def dense(operator: Any, where: str) -> Flat:
    matrix = operator.full()
    if not np.isfinite(matrix).all():
        raise input_error(where, "an element is not finite", "Give finite numbers")
    return Flat(matrix)


def described(exponents: list[Any], size: int) -> dict[str, Any]:
    """The `operators` and `exponents` of the engine's problem."""
    operators: list[Flat] = []
    places: dict[bytes, int] = {}
    entries = []
    for index, exponent in enumerate(exponents):
        where = f"bath exponent {index}"
        if exponent.Q.shape != (size, size):
            raise input_error(where, f"its Q has the shape {exponent.Q.shape}", f"Give one of {size} × {size}, like H")
        operator = dense(exponent.Q, where)
        place = places.setdefault(operator.array.tobytes(), len(places))
        if place == len(operators):
            operators.append(operator)
        kind = exponent.type.name
        entry = {"operator": place, "rate": _number(exponent.vk, where), "levels": exponent.dim}
        if kind in ("+", "-"):
            if exponent.dim != 2:
                raise input_error(where, f"a fermionic exponent has dim={exponent.dim}", "Give dim=2")
            partner = exponents[index + exponent.sigma_bar_k_offset]
            entry.update(type=kind, amplitude=_number(exponent.ck, where), partner=_number(partner.ck, where))
        else:
            real, imaginary = {"R": (exponent.ck, 0), "I": (0, exponent.ck), "RI": (exponent.ck, exponent.ck2)}[kind]
            entry.update(type="boson", real=_number(real, where), imaginary=_number(imaginary, where))
        entries.append(entry)
    return {"operators": operators, "exponents": entries}
