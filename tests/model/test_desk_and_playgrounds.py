from playwright.sync_api import expect

from tools.lab import widgets
from ttp_core.examples import corridors
from ttp_core.widgets.timetables import timetable_model

LINE = corridors.small()


def controls(widget):
    """Every control, by its label up to the colon."""
    found = {getattr(widget, "description", "?").split(":")[0]: widget}
    for child in getattr(widget, "children", ()):
        found |= controls(child)
    return found


def test_the_gap_finder_turns_at_b():
    playground = timetable_model.gap_finder(LINE, 1, "Shuttle", "Express")
    for minutes, opening in [(7, "✘ 7 < b = 8. Shuttle and Express reach Cove"), (8, "✔ 8 ≥ b = 8")]:
        controls(playground)["minutes later"].value = minutes
        assert playground.frame.sentence.startswith(opening)
    controls(playground)["then k"].value = "Shuttle"
    assert controls(playground)["first, j"].value == "Express"
    assert playground.frame.sentence.startswith("✔ 8 ≥ b = 2")


def test_the_playgrounds_of_lesson_07_answer_to_clicks(lab):
    page = lab.open_cells(
        "from dataclasses import replace\n"
        "from ttp_core.examples import corridors\n"
        "from ttp_core.timetabling import Timetable\n"
        "from ttp_core.widgets import timetable_model as explore\n"
        "line = corridors.small()",
        "shuttle = replace(line.train('Shuttle'), max_shift=2, max_delay=3)\n"
        "explore.path_picker(replace(line, trains=[shuttle]), 'Shuttle')",
        "explore.headway_windows(line, {'requests': Timetable.requested(line)}, minute=460)",
        "explore.overtaking_windows(line, 1, 'Shuttle', 'Express')",
        "explore.packing_game(line, {'Local': [(0, 0, 0, 0), (0, 4, 4, 4)], 'Intercity': [(0, 0, 0, 0)]})",
    )
    graph, headway, overtaking, packing = (widgets(page).nth(place) for place in range(4))
    graph.get_by_role("button", name="Leave Cove at 07:20").click()
    expect(graph).to_contain_text("With offsets (0, 3) the arcs add up to 42")
    graph.get_by_role("button", name="Leave Cove at 07:15").click()
    expect(graph).to_contain_text("With offsets (−2, −2) the arcs add up to 52")

    expect(headway).to_contain_text("Violated: Local and Intercity")
    headway.get_by_role("slider").press("ArrowRight")
    expect(headway).to_contain_text("It holds")

    expect(overtaking).to_contain_text("5 × 5 = 25 pairs")
    overtaking.get_by_role("button", name="one pair").click()
    expect(overtaking).to_contain_text("a single pair")

    for name, words in [
        ("Intercity on time", "earn 100"),
        ("Local waits 4", "earn 132"),
        ("Local on time", "a train runs only once"),
    ]:
        packing.get_by_role("button", name=name).click()
        expect(packing).to_contain_text(words)
