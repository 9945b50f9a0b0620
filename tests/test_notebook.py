"""beatpath under a real Jupyter kernel, which has no ipywidgets and a running event loop."""

import importlib.util

import nbformat
import pytest
from nbclient import NotebookClient

from support import ROOT, SAMPLES

pytestmark = pytest.mark.slow


class RecordingClient(NotebookClient):
    """Also keeps what a cell showed only for a while."""

    def process_message(self, message, cell, cell_index):
        cell.metadata.setdefault("seen", []).append(str(message["content"].get("data", "")))
        return super().process_message(message, cell, cell_index)


def executed(notebook):
    return [cell for cell in RecordingClient(notebook, timeout=180).execute().cells if cell.cell_type == "code"]


def shown(cell, form="text/html"):
    return cell.outputs[-1]["data"][form]


def test_the_example_goes_from_a_folder_to_a_table_and_a_chart():
    _, result, overview, table, charts, why, _ = executed(nbformat.read(ROOT / "examples/elections.ipynb", 4))
    assert "60 contests" in shown(result)
    assert "Instant runoff" in shown(overview)
    assert ("2022" in shown(table), "plurality" in shown(table)) == (True, True)
    assert shown(charts).count("<svg") == 2
    assert shown(why, "text/plain").startswith("From ")


def test_every_call_works_in_a_kernel_and_a_long_one_shows_progress():
    assert importlib.util.find_spec("ipywidgets") is None
    sources = [
        f"import beatpath; beatpath.run({str(SAMPLES / 'elections')!r})",
        "beatpath.export('copy.duckdb'); beatpath.explain('tennessee').entrant",
        "beatpath.connect().sql('select count(*) > 0 from winners').fetchall()",
        f"import beatpath._notebook as bar; bar._FIRST_AFTER = 0; beatpath.rank({str(SAMPLES)!r}, bootstrap=50);",
        f"beatpath.flows.rank_contests({str(SAMPLES / 'elections/tennessee.csv')!r}, 'other')",
    ]
    run, explain, connect, long, flow = executed(
        nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    )
    assert ("Nashville" in shown(run), shown(explain, "text/plain")) == (True, "'Nashville'")
    assert shown(connect, "text/plain") == "[(True,)]"
    assert ("<progress" in "".join(long.metadata.seen), "<progress" in str(long.outputs)) == (True, False)
    assert "Nashville wins" in shown(flow)
