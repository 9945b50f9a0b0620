"""A generated Dominion export of 2 GB."""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from beatpath.pipeline.core.numeric.arrays import Array
from benchmarks.commands import run, stored_column
from benchmarks.measure import WORK, Row, agree, python, side_by_side

_LOAD = "import json, pathlib, sys\nfor path in pathlib.Path(sys.argv[1]).iterdir(): json.load(path.open())"
_BYTES, _SESSIONS = 2 * 10**9, 200  # in all, and in a file
_RANKED, _PLAIN, _CANDIDATES, _RANKS = 3, 8, 12, 5


def _contest(number: int, choices: list[int]) -> dict[str, Any]:
    marks = [
        {
            "CandidateId": 100 * number + choice,
            "ManifestationId": 1000 + choice,
            "PartyId": 0,
            "Rank": rank,
            "MarkDensity": 90 + choice % 10,
            "IsAmbiguous": False,
            "IsVote": rank == 1,
            "OutstackConditionIds": [],
        }
        for rank, choice in enumerate(choices, 1)
    ]
    return {"Id": number, "Undervotes": 0, "Overvotes": 0, "OutstackConditionIds": [], "Marks": marks}


def _write(path: Path, **content: Any) -> int:
    return path.write_text(json.dumps({"Version": "5.10", **content}, separators=(",", ":")))


def _export(folder: Path) -> Array:
    """Write the export, and return the first race's margins."""
    folder.mkdir()
    races = range(_RANKED + _PLAIN)
    contests = [
        {"Description": f"Race {r}", "Id": r, "VoteFor": 1, "NumOfRanks": _RANKS * (r < _RANKED)} for r in races
    ]
    candidates = [
        {"Description": f"C{c:02}", "Id": 100 * r + c, "ContestId": r} for r in races for c in range(_CANDIDATES)
    ]
    _write(folder / "ContestManifest.json", List=contests)
    _write(folder / "CandidateManifest.json", List=candidates)
    rng, margins = np.random.default_rng(0), np.zeros((_CANDIDATES, _CANDIDATES), np.int64)
    size = batch = 0
    while size < _BYTES:
        orders = rng.random((_SESSIONS, len(races), _CANDIDATES)).argsort()
        places = orders[:, 0].argsort().clip(max=_RANKS)
        margins += np.sign(places[:, None, :] - places[:, :, None]).sum(axis=0)
        sessions = []
        for record, order in enumerate(orders.tolist(), 1):
            card = {"Id": 1, "Contests": [_contest(r, order[r][: _RANKS if r < _RANKED else 1]) for r in races]}
            original = {"PrecinctPortionId": 1, "BallotTypeId": 1, "IsCurrent": True, "Cards": [card]}
            sessions.append({"TabulatorId": 1, "BatchId": batch, "RecordId": record, "Original": original})
        size += _write(folder / f"CvrExport_{batch}.json", Sessions=sessions)
        batch += 1
    return margins


def dominion() -> Iterator[Row]:
    folder = WORK / "dominion"
    shutil.rmtree(folder, ignore_errors=True)
    margins = _export(folder)
    found = side_by_side(lambda: run(folder, "--direct"), lambda: python("-c", _LOAD, folder), 1, warm_baseline=False)
    stored = stored_column("select margin from pairs where contest_id like '%#Race 0' order by entrant, opponent")
    agree("margins", stored, margins[~np.eye(_CANDIDATES, dtype=np.bool_)].tolist())
    n_files = len(list(folder.iterdir()))
    yield found.times(
        f"A Dominion export of 2 GB in {n_files:,} files, with 3 ranked races of 11", "`json.load` on each"
    )
    shutil.rmtree(folder)
