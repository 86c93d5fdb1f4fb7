"""The live diagram and the desk, as Python sees them."""

from dataclasses import replace

import pytest
from tiny_instances import load, second_opinion

from ttp_core import LiveDiagram
from ttp_core.errors import InputError
from ttp_core.examples import corridors, own_railway
from ttp_core.timetabling import Timetable, solve
from ttp_core.widgets.timetables.dispatching import Desk

LINE = corridors.small()
ON_TIME = (0, 0, 0, 0)
REQUESTS = Timetable.requested(LINE)


def test_the_desk_remembers_the_best_timetable_without_a_fault():
    desk = Desk(LINE)
    assert (desk.timetable, desk.best) == (REQUESTS, None)
    desk.timetable = Timetable.from_offsets(LINE, [ON_TIME, ON_TIME, ON_TIME, None, (3, 3)])
    assert "No conflicts: this timetable earns 298" in desk.frame.sentence
    desk.timetable = REQUESTS
    assert (desk.timetable.profit, desk.best.profit) == (410, 298)


def test_a_train_that_earns_nothing_is_no_way_to_clear_conflicts():
    desk = Desk(LINE.only("Shuttle"))
    desk.timetable = Timetable.from_offsets(desk.instance, [(14, 15)])
    assert "Not allowed" in desk.frame.sentence and "earns −2" in desk.frame.sentence


def test_the_desk_refuses_a_whole_day():
    with pytest.raises(InputError, match="room for 1 to 12 trains"):
        Desk(corridors.novska_vinkovci())


def test_a_saved_notebook_gets_a_still_picture():
    bundle, _ = LiveDiagram(LINE)._repr_mimebundle_()
    assert {"image/png", "application/vnd.jupyter.widget-view+json"} <= set(bundle)
    assert "7 conflicts" in bundle["text/plain"]


def test_replanning_a_single_track_keeps_the_held_train():
    line = load("single-6x14")
    diagram, held = LiveDiagram(line), line.trains[0]
    assert f"around {held.id}" in diagram.replan(held.id)
    assert diagram.timetable.calls[held.id] == held.calls
    assert second_opinion(line, diagram.timetable) == []


def test_an_edit_meant_for_the_line_shown_before_is_dropped():
    diagram = LiveDiagram(LINE.only("Shuttle"))
    diagram.set_state({"_edits": {"paths": [[1, 1, 1, 1]], "held": [0]}})
    assert diagram.timetable.profit == 60


def slower(timetable):
    *calls, last = timetable.calls["Local"]
    return replace(timetable, calls={**timetable.calls, "Local": (*calls, replace(last, arrival=999))})


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: LiveDiagram(REQUESTS), "an instance first"),
        (lambda: LiveDiagram(LINE, solve(LINE, iterations=1)), "result.timetable"),
        (lambda: LiveDiagram(LINE.only("Local"), REQUESTS), "'Express' is not in both"),
        (lambda: LiveDiagram(LINE, slower(REQUESTS)), "Local does not keep"),
        (lambda: LiveDiagram(LINE, window=("6:00", "9:00")), "two minutes"),
        (lambda: LiveDiagram(LINE).replan("Local", "Intercity"), "in conflict"),
        (lambda: LiveDiagram(LINE).save("day.png"), "must end in .html"),
    ],
)
def test_bad_input_is_explained(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_a_move_is_costed_against_the_optimum_of_a_small_line():
    line = own_railway.template()
    said = LiveDiagram(line).replan(line.trains[0].id)
    assert f"against {solve(line).profit:g} with no train held" in said
