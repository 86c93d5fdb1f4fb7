"""Exercises for lesson 10, your own railway."""

from collections.abc import Callable, Sequence
from dataclasses import FrozenInstanceError, replace

from ttp_core.errors import InputError
from ttp_core.examples import corridors, own_railway
from ttp_core.exercises import Mistake, OpenQuestion, question
from ttp_core.exercises.checking.answers import as_mistake
from ttp_core.files.formats import parse_instance
from ttp_core.files.sheets.cells import read_time
from ttp_core.timetabling.instance import Instance


@question(
    hint="Work out the train's speed from Bay to Elm, and then how far Dale is from Bay.",
    solution="It runs 46 − 12 = 34 km in 34 minutes. Dale is 33 − 12 = 21 km from Bay, so it passes at 9:31.",
    answer="9:31",
)
def passing(answer: str) -> str:
    try:
        minutes = read_time(str(answer)) - 9 * 60
    except InputError:
        raise Mistake('Give a clock time in quotation marks, like "9:15".') from None
    if minutes in (32, 33):
        raise Mistake("That shares the time equally among the three segments, but their lengths differ.")
    if minutes in (34, 43):
        raise Mistake("The kilometres are counted from Ash, but this train starts from Bay, at km 12.")
    if minutes != 31:
        raise Mistake("What share of the distance from Bay to Elm lies behind the train at Dale?")
    return "The train covers a kilometre a minute."


@question(
    hint="""Begin with the headings `station,km,Owl`. Then add rows for the profit and each station.
    Three quotation marks let a Python string run over several lines.""",
    solution="""```text
    station,km,Owl
    profit,,60
    Ash,0,23:50
    Bay,12,|
    Cove,25,0:15
    ```
    A row for each call is just as good, and so is `24:15`.""",
    answer="station,km,Owl\nprofit,,60\nAsh,0,23:50\nBay,12,|\nCove,25,0:15",
)
def sheet(text: str) -> str:
    with as_mistake():
        line = parse_instance(text.encode(), "your sheet", report=lambda _note: None)
    if [train.id for train in line.trains] != ["Owl"]:
        raise Mistake("The sheet should hold one train, called Owl.")
    owl = line.trains[0]
    if [call.station for call in owl.calls] != ["Ash", "Bay", "Cove"]:
        raise Mistake("The line must be Ash, Bay, Cove. Bay needs a row, though the Owl has no time there.")
    if (owl.departures[0], owl.arrivals[-1]) != (1430, 1455):
        raise Mistake("The Owl leaves Ash at 23:50, and reaches Cove at 0:15.")
    if [station.km for station in line.stations] != [0, 12, 25]:
        raise Mistake("Give each station its km, or the passing time at Bay is only a halfway guess.")
    if owl.profit != 60:
        raise Mistake(
            f"The profit should be 60, and not {owl.profit:g}. It needs a row called profit, with the 60 in "
            "the Owl's column: leave the cell under km empty. Otherwise the default of 100 applies."
        )
    return f"The Owl passes Bay at {line.clock(owl.arrivals[0])}, which is minute {owl.arrivals[0]}."


def effect_range(profit: float, bound: float, new_profit: float, new_bound: float) -> tuple[float, float]:
    return new_profit - bound, new_bound - profit


@question(
    hint="Each best profit lies between a profit and a bound. Which two ends make the difference smallest?",
    solution="The least is the lowest *after* less the highest *before*; the greatest is the reverse.",
    answer=effect_range,
)
def ranges(function: Callable[..., Sequence[float]]) -> None:
    for runs in [(100, 110, 130, 135), (500, 520, 490, 540), (70, 70, 64, 64)]:
        (low, high), (profit, bound, new_profit, new_bound) = function(*runs), runs
        if low > high and (high, low) == effect_range(*runs):
            raise Mistake("Return the lower end first.")
        if {low, high} == {new_profit - profit, new_bound - bound} and profit != bound:
            raise Mistake("You compare like with like, but one optimum may be low and the other high.")
        if (-high, -low) == effect_range(*runs):
            raise Mistake("The sign is turned: the effect is after less before.")
        if (low, high) != effect_range(*runs):
            raise Mistake(
                f"For {runs} you give {low} to {high}. The effect is least when the new optimum is as low as "
                "it can be, and the old one as high. It may be negative."
            )


_VERDICTS = {
    "A": ("unknown", "the profit found rose, but the old optimum may be as high as 5,060"),
    "B": ("helps", "compare the new profit with the old bound"),
    "C": ("hurts", "compare the new bound with the old profit"),
    "D": ("unknown", "the profit found fell, but the new optimum may be as high as 5,030"),
}


@question(
    hint="Work out each range. Only one that lies wholly on one side of 0 settles the matter.",
    solution="The ranges are A: −20 to 90, B: 10 to 200, C: −160 to −10, and D: −110 to 30.",
    answer={study: right for study, (right, _) in _VERDICTS.items()},
)
def verdicts(verdicts: dict[str, str]) -> None:
    for study, (right, reason) in _VERDICTS.items():
        said = str(verdicts.get(study)).strip().lower()
        said = {"help": "helps", "hurt": "hurts"}.get(said, said)
        if said not in ("helps", "hurts", "unknown"):
            raise Mistake(f'Answer study {study} with "helps", "hurts" or "unknown".')
        if said != right:
            raise Mistake(f"Look at study {study} again: {reason}.")


def better_signals(line: Instance, name: str) -> Instance:
    stations = tuple(
        replace(station, arrival_headway=station.arrival_headway - 1) if station.name == name else station
        for station in line.stations
    )
    return replace(line, stations=stations)


@question(
    hint="In `line.stations`, swap the one of that name for `replace(station, arrival_headway=...)`.",
    solution="""Instances never change, so the old one is still there to compare with. The minute is worth
    18 at Elm and 15 at Dale, and nothing at the other three.""",
    answer=better_signals,
)
def signals(function: Callable[[Instance, str], Instance]) -> None:
    for line, name in [(own_railway.template(), "Cove"), (corridors.small(), "Elm")]:
        try:
            new, right = function(line, name), better_signals(line, name)
        except Mistake as crash:
            if not isinstance(crash.__cause__, FrozenInstanceError):
                raise
            raise Mistake(
                "Stations and lines cannot be altered. Make a changed copy of the station with replace, "
                "and then a copy of the line that holds it."
            ) from None
        if not isinstance(new, Instance):
            raise Mistake("Return a whole instance: replace(line, stations=...).")
        if new == line:
            raise Mistake(
                "Nothing changed. `replace` returns a changed copy; it does not alter the original."
            )
        if len(new.stations) != len(line.stations) or new.trains != line.trains:
            raise Mistake("Keep all the other stations, and the trains.")
        for station, wanted in zip(new.stations, right.stations, strict=True):
            if station != wanted and wanted.name != name:
                raise Mistake(f"Asked to change {name}, you changed {wanted.name}.")
            if station != wanted:
                raise Mistake(
                    f"At {name}, lower the arrival headway by 1 from whatever it was, and nothing else."
                )


report = OpenQuestion(
    hint="""Which numbers came from the operator, and which did we make up? Which of section 7's limits
    make the model too hopeful, and which too gloomy?""",
    discussion="""The bounds cover only the search's error. The profits and penalties are ours, so the
    gain is in invented units: repeat the study with others, and report what survives, such as which
    trains stop being moved. Ask for the real headways, which differ from station to station. Then check
    each overtaking in the new timetable against the track plan, since with no track counts a train may wait
    where there is no loop. Finally, a shorter headway that is wholly used up leaves no slack, so one late
    train delays more of the others, and the model does not count that at all. An honest sentence might
    be: "With these priorities, and room to overtake at every station, the change is worth between this
    and that." """,
)
