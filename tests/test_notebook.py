"""The manual's notebook, and a few cells more, in a fresh kernel."""

import json
import sys

import nbformat
import pytest
from nbclient import NotebookClient

from tests.helpers import ROOT

EXAMPLE = ROOT / "docs" / "first-look.ipynb"

# The cells set how long counts as long, so that nothing here depends on the clock.
MORE = {
    "untouched": """
import sys, matplotlib
before = dict.copy(matplotlib.rcParams)
display(seqauction.plots.efficiency(run))
assert "matplotlib.pyplot" not in sys.modules and dict.copy(matplotlib.rcParams) == before
""",
    "inline": "%matplotlib inline\nseqauction.plots.efficiency(run)",
    "quick": """
from sim.jobs import progress
progress._QUIET_SECONDS = 600
short = scenario.vary(rounds=3)
seqauction.run(short);
""",
    "long": "progress._QUIET_SECONDS = 0\nseqauction.run(short);",
    "study": "seqauction.sweep(short, 2, workers=1);",
    "off": "seqauction.run(short, progress=False);",
    "own": "seqauction.run(short, progress=print);",
}


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    folder, notebook = tmp_path_factory.mktemp("notebook"), nbformat.read(EXAMPLE, 4)
    notebook.cells += [nbformat.v4.new_code_cell(code, id=name) for name, code in MORE.items()]
    (kernel := folder / "kernels" / "ours").mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    paths = str(ROOT)
    env = {"PYTHONPATH": paths, "IPYTHONDIR": str(folder / "ipython")}
    spec = {"argv": argv, "display_name": "ours", "language": "python", "env": env}
    (kernel / "kernel.json").write_text(json.dumps(spec))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(folder))
        patch.delenv("TQDM_DISABLE", raising=False)
        NotebookClient(notebook, kernel_name="ours", timeout=600).execute(cwd=folder)
    assert (folder / "report.html").exists()
    return {cell.id: cell.outputs for cell in notebook.cells if cell.cell_type == "code"}


def shown(outputs, kind):
    return sum(kind in output.get("data", ()) for output in outputs)


def as_text(outputs):
    return [output["data"]["text/plain"] for output in outputs if "data" in output]


def printed(outputs):
    return "".join(output.get("text", "") for output in outputs)


def test_the_example_is_stored_with_the_outputs_that_it_gives(outputs):
    """`make pictures ONLY=notebook` stores them again."""
    for cell in nbformat.read(EXAMPLE, 4).cells:
        if cell.cell_type == "code":
            assert as_text(cell.outputs) == as_text(outputs[cell.id]) != []


def test_the_example_shows_cards_and_a_figure(outputs):
    example = [output for name, own in outputs.items() if name not in MORE for output in own]
    assert (shown(example, "text/html"), shown(example, "image/png")) == (4, 1)


def test_a_figure_shows_once_with_or_without_the_magic(outputs):
    assert shown(outputs["untouched"], "image/png") == shown(outputs["inline"], "image/png") == 1


def test_only_long_calls_show_a_bar(outputs):
    assert "3 of 3 rounds" in printed(outputs["long"])
    assert "2 of 2 jobs" in printed(outputs["study"])
    assert "rounds" not in printed(outputs["study"])
    assert outputs["quick"] == outputs["off"] == []
    assert printed(outputs["own"]) == "1 3\n2 3\n3 3\n"
