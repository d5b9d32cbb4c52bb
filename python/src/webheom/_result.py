"""A run's result."""

from __future__ import annotations

import base64
import html
import os

from ._engine import request
from ._record import Record


class Result(Record):
    """The keys of a result, as attributes. Arrays are NumPy's, with NaN where there is no value.

    `job` is the job with everything that was chosen for it, and reruns to the same numbers. `run` tells how it went.
    """

    def summary(self) -> str:
        """What was used, the error estimate, and the main numbers."""
        return str(request({"type": "summary", "result": self}))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the result as `.json`, `.npz` or `.csv`, or its figures as `.svg`, `.pdf` or `.png`."""
        request({"type": "save", "result": self, "path": os.path.abspath(path)})

    def svg(self) -> str:
        """The result's figures, as one SVG document."""
        return str(request({"type": "svg", "result": self}))

    def __repr__(self) -> str:
        verdict = ", NOT CONVERGED" if self.run.converged is False else ""
        return f"<webheom.Result of {self.job.task.type}{verdict}: {', '.join(self)}>"

    def _repr_pretty_(self, printer: object, _cycle: bool) -> None:
        printer.text(repr(self))  # type: ignore[attr-defined]

    def _repr_html_(self) -> str:
        verdict = ["NOT CONVERGED"] if self.run.converged is False else []
        text = "\n".join([*verdict, self.summary(), *(f"warning: {warning}" for warning in self.warnings)])
        image = base64.b64encode(self.svg().encode()).decode()
        return (
            f'<pre style="white-space: pre-wrap">{html.escape(text)}</pre>'
            f'<img alt="The figures of the result" style="max-width: 100%" src="data:image/svg+xml;base64,{image}">'
        )
