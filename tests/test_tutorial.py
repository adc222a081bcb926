"""The tutorial's notebook runs in a real kernel, and what its text says is so."""

import shutil

import nbformat
import pytest
from nbclient import NotebookClient

import pystrech


def test_the_notebook(repository, tmp_path):
    shutil.copy(repository / "examples" / "enzyme.csv", tmp_path)
    notebook = nbformat.read(repository / "examples" / "tutorial.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell("law.save('law.json')"))
    NotebookClient(notebook, startup_timeout=300).execute(cwd=str(tmp_path))

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    pages = [output.get("data", {}).get("text/html", "") for output in outputs]
    (shown,) = [page for page in pages if "Verdict: ambiguous" in page]
    result, law = (pystrech.load(tmp_path / name) for name in ("enzyme.json", "law.json"))
    for page in (shown, (tmp_path / "enzyme.html").read_text(encoding="utf-8")):
        for expected in (f"rate = {result.text()}", law.text(), "rate against substrate, above"):
            assert expected in page

    constants = law.constants
    assert list(constants.loc["V", "group"]) == ["treated", "untreated"]
    assert list(constants.loc["V", "value"]) == pytest.approx([208.6, 166.6], rel=0.02)
    assert constants.loc["K", "group"] is None
    narrow, wide = (r.interval([[10.0]], groups="treated") for r in (law, result))
    assert wide[1] - wide[0] > narrow[1] - narrow[0]
