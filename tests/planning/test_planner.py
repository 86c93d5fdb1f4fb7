import re
import shutil

import ipywidgets
from playwright.sync_api import expect
from tiny_instances import second_opinion

from ttp_core import files
from ttp_core.examples import own_railway, single_track
from ttp_core.timetabling import Timetable
from ttp_core.widgets.timetables.planner import Planner

AWKWARD = (
    own_railway.SHEET.replace("Bay", "Đurđevac").replace("Local 1", "<b>x</b>").replace("Local 4", "$5 fare$")
)
AWKWARD = AWKWARD.replace("Freight 2", "=1+1").replace("Express 3", "007")


def test_upload_solve_ask_edit_and_download(lab, tmp_path):
    page = lab.open_cells("from ttp_core.widgets.timetables.planner import Planner\nPlanner()")
    sentence = page.locator(".diagram .sentence")

    def press(name):
        page.locator(".jp-OutputArea").get_by_role("button", name=name).click()

    def upload(text):
        (tmp_path / "mine.csv").write_bytes(text.encode("cp1250"))
        with page.expect_file_chooser() as chooser:
            press("Upload")
        chooser.value.set_files(tmp_path / "mine.csv")

    def download(label):
        with page.expect_download() as saved:
            press(f"Download {label}")
        saved.value.save_as(path := tmp_path / saved.value.suggested_filename)
        return path

    upload(AWKWARD.replace("7.03", "703"))
    expect(sentence).to_contain_text("mine.csv: row 6, train '=1+1'")
    upload(AWKWARD)
    expect(sentence).to_contain_text("mine: 4 requests on 5 stations, with 5 conflicts")
    press("Details")
    expect(page.locator(".diagram .details")).to_contain_text("<b>x</b>")
    expect(page.locator(".diagram .list")).to_contain_text("Đurđevac")
    assert page.locator(".ttp-playground").bounding_box()["height"] < 570

    press("Solve")
    expect(sentence).to_contain_text("earns 364")
    instance = files.read_instance(tmp_path / "mine.csv", report=print)
    assert download("Diagram").read_bytes().startswith(b"%PDF")
    for choice, ending in enumerate([".xlsx", ".csv", ".json"]):
        page.get_by_label("as", exact=True).select_option(index=choice)
        path = download("Timetable")
        assert path.suffix == ending
        timetable = files.read_timetable(path)
        assert timetable.profit == 364 and second_opinion(instance, timetable) == []
    assert files.read_instance(download("Requests")) == instance

    page.get_by_label("What if").select_option(index=1)
    press("Ask")
    expect(sentence).to_contain_text("Pinning <b>x</b>")
    pinned = files.read_timetable(download("Timetable"))
    assert pinned.profit <= 364 and second_opinion(instance, pinned) == []

    page.get_by_label("What if").select_option(index=0)
    press("Ask")
    expect(sentence).to_contain_text("Headways 1 min shorter")
    upload(AWKWARD.replace(";150;", ";160;"))
    expect(sentence).to_contain_text("Press Solve")
    press("Solve")
    expect(sentence).to_contain_text("Your edit: the best profit changes by exactly +10")

    page.get_by_label("Railway").select_option(label="Single track")
    page.get_by_label("Seconds").select_option(label="2")
    press("Solve")
    expect(sentence).to_contain_text("Solved")
    page.get_by_label("What if").select_option(label="we built a loop or a track")
    press("Ask")
    expect(page.locator(".board .picture")).to_contain_text("A loop at Ivy")
    assert page.locator(".ttp-playground").bounding_box()["height"] < 570


def control(widget, description):
    if getattr(widget, "description", None) == description:
        return widget
    children = widget.children if isinstance(widget, ipywidgets.Box) else ()
    return next(filter(None, (control(child, description) for child in children)), None)


def test_each_question_can_be_asked_and_a_change_kept():
    planner = Planner()
    control(planner, "Seconds").value = 2
    assert control(planner, "Ask").disabled
    control(planner, "Solve").click()
    for question, opening in enumerate(["Headways", "Pinning Local 1", "Local 1 asking", "1 more", "Room"]):
        with planner.drawing_once():
            control(planner, "What if").index = question
            if amount := control(planner, "trains"):
                amount.value = 1
            control(planner, "Ask").click()
        assert planner.frame.sentence.startswith(opening)
        if opening == "1 more":
            control(planner, "Keep").click()
            assert len(planner.instance.trains) == 5
    control(planner, "trains").value = 0
    control(planner, "Ask").click()
    assert "offer between 1 and" in planner.frame.sentence


def test_candidates_are_ranked_and_the_first_is_built():
    planner = Planner({"Two trains": single_track.two_trains()})
    control(planner, "Seconds").value = 60
    control(planner, "Solve").click()
    control(planner, "What if").value = "we built one loop"
    control(planner, "Ask").click()
    assert planner.frame.sentence.startswith("A loop at Cove is worth most: exactly +18")
    assert planner.frame.picture.alt.startswith("Bar chart") and planner.diagram.layout.display == "none"
    control(planner, "Keep").click()
    assert planner.instance == single_track.two_trains(halts=()) and planner.diagram.layout.display is None
    control(planner, "Railway").value = "Template"
    control(planner, "Solve").click()
    control(planner, "Ask").click()
    assert "no candidate to rank" in planner.frame.sentence


def test_a_feed_offers_its_stations_and_dates(tmp_path):
    (tmp_path / "feed").mkdir()
    for name, text in own_railway.feed_tables().items():
        (tmp_path / "feed" / name).write_text(text, encoding="utf-8")
    planner = Planner(feed=shutil.make_archive(tmp_path / "feed", "zip", tmp_path / "feed"))
    assert "Choose the two ends" in planner.frame.sentence
    control(planner, "Import").click()
    assert "choose a station at each end" in planner.frame.sentence
    control(planner, "From").value, control(planner, "to").value = "Ash", "Elm"
    control(planner, "via").value, control(planner, "run").value = "Bay", "single track"
    control(planner, "Import").click()
    day = control(planner, "on").value
    expected = files.read_gtfs(
        tmp_path / "feed", "Ash", "Elm", day, via="Bay", single_track=True, report=print
    )
    assert planner.diagram.instance == planner.instance == expected


def test_another_sheet_on_the_same_stations_is_told_its_own_profit():
    planner = Planner()
    control(planner, "Seconds").value = 2
    control(planner, "Solve").click()
    edited = own_railway.SHEET.replace(";150;", ";160;")
    other = re.sub(r"(Local|Freight|Express) ", r"\1 no. ", edited)
    for sheet, compared in [(edited, True), (other, False)]:
        planner._upload._receive("sheet.csv", sheet.encode())
        control(planner, "Solve").click()
        assert "earns 374" in planner.frame.sentence
        assert ("Your edit" in planner.frame.sentence) == compared


def test_a_refused_sheet_is_read_once_its_menus_say_how():
    planner = Planner()
    planner._upload._receive("mine.csv", own_railway.SHEET.replace("7.03", "703").encode())
    assert planner.frame.caption.startswith("⚠") and "--" not in planner.frame.sentence
    assert planner._sheet.layout.display is None and planner._question_row.layout.display == "none"
    planner._upload._receive("mine.csv", re.sub(r"(\d)\.(\d\d)\b", r"\1\2", own_railway.SHEET).encode())
    control(planner, "7:05 is").value = "hhmm"
    assert "Understood: 5 stations" in planner.frame.sentence
    assert planner.instance.trains == own_railway.template().trains
    control(planner, "Solve").click()
    assert planner._sheet.layout.display == "none" and planner._question_row.layout.display is None


def test_edits_by_hand_outlive_a_change_of_menu():
    planner = Planner()
    planner.diagram.timetable = Timetable.from_offsets(planner.instance, [None] * 4)
    control(planner, "Seconds").value = 2
    assert planner.diagram.timetable.profit == 0
