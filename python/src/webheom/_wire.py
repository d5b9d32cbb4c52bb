"""Python values to the engine's messages and back. `src/node/bridge/` defines the format."""

from __future__ import annotations

import json
import math
import os
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import input_error
from ._record import Record

HEADER = struct.Struct("<4sIQ")
MAGIC = b"heom"
MOST_DENSE_ELEMENTS = 10**8


@dataclass
class Flat:
    """An array that the engine takes as it lies in memory, and not as lists."""

    array: NDArray[Any]


class _Packer:
    def __init__(self, is_result: bool) -> None:
        self.is_result = is_result
        self.arrays: list[NDArray[np.float64]] = []
        self.count = 0

    def pack(self, value: Any, where: str) -> Any:
        if value is None or isinstance(value, str | int):
            return value
        if isinstance(value, float) and math.isfinite(value):
            return value
        if isinstance(value, Flat):
            return self.marker("$flat", value.array)
        if isinstance(value, Mapping) and not hasattr(value, "toarray"):
            return self.tree(value, where)
        if isinstance(value, list | tuple | range):
            if not self.is_result and _holds_complex(value):
                return self.array(_as_array(value, where), where)
            return [self.pack(item, f"{where}.{index}") for index, item in enumerate(value)]
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        return self.array(_as_array(value, where), where)

    def tree(self, mapping: Mapping[Any, Any], where: str) -> dict[str, Any]:
        prefix = "" if where in ("", "job") else f"{where}."
        # In a job, None stands for a key that is left out.
        kept = {str(key): item for key, item in mapping.items() if item is not None or self.is_result}
        return {key: self.pack(item, prefix + key) for key, item in kept.items()}

    def array(self, array: NDArray[Any], where: str) -> Any:
        if array.dtype.kind in "bUO":
            return self.pack(array.tolist(), where)
        if array.dtype.kind == "c" and not self.is_result and not array.imag.any():
            array = array.real
        return self.marker("$result" if self.is_result else "$array", array)

    def marker(self, name: str, array: NDArray[Any]) -> dict[str, Any]:
        is_complex = array.dtype.kind == "c"
        numbers = np.ascontiguousarray(array, "<c16" if is_complex else "<f8").reshape(-1).view("<f8")
        self.arrays.append(numbers)
        self.count += numbers.size
        return {name: [self.count - numbers.size, array.shape, is_complex]}


def _holds_complex(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return any(_holds_complex(item) for item in value)
    return isinstance(value, complex | np.complexfloating) or (
        isinstance(value, np.ndarray) and value.ndim < 2 and value.dtype.kind == "c"
    )


def _as_array(value: Any, where: str) -> NDArray[Any]:
    """NumPy's arrays and scalars, SciPy's sparse matrices, and QuTiP's operators and kets."""
    if hasattr(value, "toarray") or hasattr(value, "full"):
        if math.prod(value.shape) > MOST_DENSE_ELEMENTS:
            raise input_error(where, f"a matrix of shape {value.shape} is too large", "Give a smaller system")
        dense: NDArray[Any] = value.toarray() if hasattr(value, "toarray") else value.full()
        return dense.reshape(-1) if getattr(value, "isket", False) else dense
    if np.ma.is_masked(value):
        raise input_error(where, "the array has masked entries", "Fill them in")
    try:
        array = np.asarray(value)
    except ValueError:
        raise input_error(where, "the rows have different lengths", "Give a rectangular array") from None
    if array.dtype.kind not in "biufcUO" or (array.dtype.kind == "O" and array.ndim == 0):
        raise input_error(where, f"got a {type(value).__name__}", "Give a number, text, list, dict, array or Qobj")
    return array


def encode(message: Mapping[str, Any]) -> list[bytes | memoryview]:
    packer = _Packer(is_result="result" in message)
    text = json.dumps(packer.tree(message, ""), separators=(",", ":")).encode()
    text += b" " * (-len(text) % 8)
    return [HEADER.pack(MAGIC, len(text), packer.count) + text, *(array.data.cast("B") for array in packer.arrays)]


def decode(text: bytes | bytearray, numbers: NDArray[np.float64]) -> Record:
    def restore(entries: dict[str, Any]) -> Any:
        marker = len(entries) == 1 and entries.get("$array", entries.get("$list"))
        if not isinstance(marker, list):
            return Record(entries)
        start, shape, is_complex = marker
        flat = numbers[start : start + math.prod(shape) * (2 if is_complex else 1)]
        array = (flat.view(np.complex128) if is_complex else flat).reshape(shape)
        return array.tolist() if "$list" in entries or not shape else array

    message: Record = json.loads(text.decode(), object_hook=restore)
    return message
