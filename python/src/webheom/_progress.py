"""A run's progress: a bar in a notebook, a line in a terminal, or the caller's own function."""

from __future__ import annotations

import html
import sys
from collections.abc import Callable
from typing import Any

from ._errors import warn
from ._record import Record

Progress = bool | Callable[[Record], object] | None


def _in_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


class ProgressDisplay:
    """Listens to one request. By default it shows only in a notebook."""

    def __init__(self, progress: Progress) -> None:
        self.progress = _in_notebook() if progress is None else progress
        self.bar: Any = None
        self.line = ""

    def __enter__(self) -> ProgressDisplay:
        return self

    def __exit__(self, *_: object) -> None:
        if self.bar:
            self.bar.update({"text/plain": ""}, raw=True)
        self.write_line("")

    def __call__(self, message: Record) -> None:
        if message["type"] == "note" and message.value.startswith("Warning: "):
            warn([message.value.removeprefix("Warning: ")])
        elif message["type"] == "note":
            self.write_line("")
            print(message.value, file=sys.stderr)
        elif callable(self.progress):
            self.progress(message.value)
        elif self.progress:
            self.show(message.value)

    def show(self, update: Record) -> None:
        left = "" if update.seconds_remaining is None else f", {update.seconds_remaining:.0f} s left"
        text = f"{update.stage}: {update.fraction:.0%}{left}"
        if not _in_notebook():
            self.write_line(text)
            return
        bar = {"text/html": f'<progress value="{update.fraction}"></progress> {html.escape(text)}', "text/plain": text}
        if self.bar:
            self.bar.update(bar, raw=True)
        else:
            self.bar = sys.modules["IPython"].display.display(bar, raw=True, display_id=True)

    def write_line(self, text: str) -> None:
        if text or self.line:
            print("\r" + text.ljust(len(self.line)), end="" if text else "\r", file=sys.stderr, flush=True)
        self.line = text
