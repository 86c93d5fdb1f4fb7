"""A toy algorithm for testing the widgets. Its frames differ in size, and its text looks like markup."""

from fractions import Fraction

from ttp_core.tables import Cell, Table
from ttp_core.views import Frame, View, style

AWKWARD = "<b>x</b> $5 fare$ </script>"


def draw(count):
    picture, ax = style.canvas(f"A line of slope {count}")
    (line,) = ax.plot([0, 1], [0, count])
    style.pickable(line, "the line", "Pick the line")
    ax.set_title(AWKWARD)
    rows = [[AWKWARD, Cell(Fraction(count, 7), "focus", pick="the cell")], *[["more", 1]] * (3 * count)]
    sentence = f"Counted {count}." + " And so on." * (5 * count)
    return Frame(sentence, picture, [Table(["name", "value"], rows)], count % 2, f"What follows {count - 1}?")


VIEW = View("Counting", ["say an even number", "say an odd number"], draw)
