"""A lesson that was saved from a release, with right answers in it, still runs and is still right."""

import pytest
import saved_copies

from tools.answers import run
from ttp_core.exercises import Verdict


@pytest.mark.parametrize(("release", "lesson"), saved_copies.COPIES)
def test_every_answer_is_still_right(release, lesson, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    verdicts = [value for value in run(saved_copies.answered(release, lesson)) if isinstance(value, Verdict)]
    assert verdicts
    assert [verdict for verdict in verdicts if verdict.outcome != "right"] == []
    printed = capsys.readouterr().out
    assert "stands in" not in printed
    assert "✘" not in printed
