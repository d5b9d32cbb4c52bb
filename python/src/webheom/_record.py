"""Dictionaries whose keys are attributes."""

from __future__ import annotations

from typing import Any


class Record(dict[str, Any]):
    """A dictionary in which `record.name` is `record["name"]`."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"There is no {name!r} here. The keys are: {', '.join(self)}.") from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]
