"""The manual's Python and the example notebook run."""

import re
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]
PAGES = [
    path
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
    if re.search("^(import|from) webheom", path.read_text(), re.M)
]


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.stem)
def test_the_programs_of_a_page_run_in_order(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in re.findall(r"^```python\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE):
        exec(code, names)
    assert re.search(r"\d", capsys.readouterr().out)


def test_the_notebook_shows_progress_and_figures(tmp_path, monkeypatch, endless):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent))
    notebook = nbformat.read(ROOT / "examples/fmo.ipynb", as_version=4)
    # A bar is cleared when its run ends, so this one is caught while it shows.
    probe = f"""
from unittest.mock import patch
with patch("IPython.display.display", side_effect=KeyboardInterrupt) as shown:
    try:
        webheom.run({endless!r}, threads=1)
    except KeyboardInterrupt:
        print(shown.call_args[0][0]["text/html"])
"""
    notebook.cells.append(nbformat.v4.new_code_cell(probe))
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("error estimate" in output.get("data", {}).get("text/html", "") for output in outputs)
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert "<progress" in notebook.cells[-1].outputs[0].text
