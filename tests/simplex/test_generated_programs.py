"""Generated, valid LPs. Typed ones must read as they were meant, and files as HiGHS reads them."""

import math
import random

import highspy
import pulp
import pytest

from ttp_core import branch_and_bound, pulp_models, simplex
from ttp_core.errors import InputError
from ttp_core.simplex import Constraint, LinearProgram, Variable

FAMILIES = [
    "x y z w",
    "x1 x2 x3 s1 S1",
    "A B a b",
    "i j k",
    "coal timber St ore",
    "x_A x_B y_1",
    "č ž α",
    "p q r t",
]
LABELS = """A→B|A->B|t=1|cap[1]|St. Louis|St Ives|with overtime|area m²|time in shop, days|Ash – Bay|½ day
min 5|R&D|budget in $|8:00-9:00|x₁ limit|load (t)|A. Smith|No. 5|nuts and bolts|2e3|free time|end|50% rule
age >= 65 years|P.O. Box|a/b|1|2024|day 1, shift 2|Bounds on x|Nord-Süd|p.m.|x ≥ y rule|(a)|i|integer part
max hours|東京"""


def typed(seed):
    """A text, and the LP that it means. Each variable is in the objective, or is a slack."""
    chance = random.Random(seed)
    names = chance.choice(FAMILIES).split()
    costs = {x: chance.choice([-3, 1, 2, 7]) for x in names[: chance.randint(2, len(names))]}
    space, times = chance.choice(["", " "]), chance.choice(["", " ", "*"])

    def sum_of(terms):
        parts = [f"{'+-'[a < 0]} {f'{abs(a)}{times}' * (abs(a) != 1)}{x}" for x, a in terms.items()]
        return " ".join(parts).removeprefix("+ ").replace("- ", f"-{space}")

    labels = chance.sample(LABELS.replace("\n", "|").split("|"), 4) if chance.random() < 0.7 else [""] * 4
    rows, lines = [], []
    for number, label in enumerate(labels[: chance.randint(1, 4)], 1):
        terms = {
            x: chance.choice([-2, -1, 1, 1, 5]) for x in (names if number == 1 else chance.sample(names, 2))
        }
        side, sign = chance.choice([-4, 3, 10]), chance.choice(["<=", ">=", "=", "≤"])
        limits = {">=": (side, None), "=": (side, side)}.get(sign, (None, side))
        rows.append(Constraint(label or f"c{number}", terms, *limits))
        lines.append(f"{label}{': ' * bool(label)}{sum_of(terms)} {sign} {side}")
    opening = chance.choice(["\n", "; ", "\nsubject to\n", " s.t. ", "\ns.t.\n"])
    text = f"max {sum_of(costs)}{opening}" + chance.choice(["\n", "; ", ",\n", "\n\n  ", ", "]).join(lines)
    return text, LinearProgram([Variable(x, costs.get(x, 0)) for x in names], rows, maximise=True)


def test_no_guard_refuses_a_valid_text_and_names_come_back_unchanged():
    for seed in range(600):
        text, meant = typed(seed)
        lp = simplex.linear_program(text)
        assert (set(lp.variables), lp.constraints) == (set(meant.variables), meant.constraints), text


def lp_file(chance):
    names = chance.sample(["x", "X", "y1", "x(1)", "x(1,2)", "a.b", "coal", "f_2", "z#", "h", "xy", "y"], 4)

    def sum_of(names):
        signs = [chance.choice(["+ ", "- ", "+", "-"]) for _ in names]
        sizes = [chance.choice(["", "2 ", "3", "2.5 ", ".5 ", "1e1 "]) for _ in names]
        return (
            chance.choice([" ", "\n   "])
            .join(map("".join, zip(signs, sizes, names, strict=True)))
            .lstrip("+")
        )

    def heading(*words):
        word = chance.choice([str, str.lower, str.upper])(chance.choice(words))
        return chance.choice(["", " "]) + word + chance.choice(["\n", "\n", " "])

    rows = [
        f"{chance.choice(['', f'r{n}: '])}{sum_of(chance.sample(names, chance.randint(1, 3)))} "
        f"{chance.choice(['<=', '>=', '='])} {chance.choice([-2, 0, 7.5])}"
        for n in range(chance.randint(1, 4))
    ]
    forms = [
        "{} free",
        "{} >= -3",
        "{} <= 4",
        "-1 <= {} <= 5",
        "-inf <= {} <= 2",
        "{} = 2",
        "1 <= {}",
        "{} <= 1e30",
    ]
    whole = [
        heading("General", "Generals", "Gen") + names[0],
        heading("Binary", "Binaries", "Bin") + names[3],
    ]
    parts = [
        heading("Maximize", "Minimize", "Max", "Minimum") + chance.choice(["", "obj: "]) + sum_of(names),
        heading("Subject To", "st", "s.t.", "such that") + "\n ".join(rows),
        *[heading("Bounds") + "\n ".join(chance.choice(forms).format(x) for x in names[:3])]
        * chance.randint(0, 1),
        *chance.sample(whole, chance.randint(0, 2)),
        "End",
    ]
    comments = ["", "", "", " \\ x <= 1", "\n\\** a *****", "\n\\*** b ***\\", "\n"]
    return "".join(line + chance.choice(comments) + "\n" for line in "\n".join(parts).split("\n"))


def mps_file(chance):
    def line(*fields):
        return " {:2} {:8}  {:8}  {:>12}".format(*fields) if fixed else " " + " ".join(map(str, fields))

    fixed, rows, columns = chance.random() < 0.5, ["r1", "r2", "r3"], ["x", "y", "z"]
    lines = ["NAME plan", *["OBJSENSE", "    MAX"] * chance.randint(0, 1), "ROWS", " N  cost"]
    lines += [*(f" {chance.choice('LGE')}  {row}" for row in rows), "COLUMNS"]
    for x in columns:
        entries = [line("", x, row, chance.choice([-2, 1, 2.5])) for row in ["cost", *chance.sample(rows, 2)]]
        marked = ["    M  'MARKER'  'INTORG'", *entries, "    M  'MARKER'  'INTEND'"]
        lines += chance.choice([entries, entries, marked])
    lines += [
        "RHS",
        *(line("", "b", row, chance.choice([-3, 6])) for row in chance.sample(["cost", *rows], 3)),
    ]
    lines += ["RANGES", *(line("", "w", row, chance.choice([-2, 0, 4])) for row in chance.sample(rows, 2))]
    kinds = [
        ("UP", 4),
        ("LO", -2),
        ("FX", 1),
        ("FR", ""),
        ("MI", ""),
        ("PL", ""),
        ("BV", ""),
        ("UI", 3),
        ("LI", 1),
    ]
    lines += [
        "BOUNDS",
        *(line(kind, "B", x, n) for x, (kind, n) in zip(columns[:2], chance.sample(kinds, 2), strict=True)),
    ]
    return "\n".join([*lines, "ENDATA", ""])


def as_highs_reads(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError, path.read_text()
    lp = highs.getLp()
    matrix, terms = lp.a_matrix_, [{} for _ in lp.row_lower_]
    for column, name in enumerate(lp.col_names_):
        for entry in range(matrix.start_[column], matrix.start_[column + 1]):
            terms[matrix.index_[entry]][name] = matrix.value_[entry]
    whole = [kind == highspy.HighsVarType.kInteger for kind in lp.integrality_] or [False] * lp.num_col_
    limits = [
        [x if abs(x) < 1e20 else math.copysign(math.inf, x) for x in xs]
        for xs in (lp.col_lower_, lp.col_upper_)
    ]
    variables = set(map(Variable, lp.col_names_, lp.col_cost_, *limits, whole))
    rows = [Constraint("", *row) for row in zip(terms, lp.row_lower_, lp.row_upper_, strict=True)]
    return variables, rows, lp.sense_ == highspy.ObjSense.kMaximize, lp.offset_


@pytest.mark.parametrize(("write", "name"), [(lp_file, "plan.lp"), (mps_file, "plan.mps")])
def test_a_file_is_the_same_model_as_in_highs(write, name, tmp_path):
    for seed in range(300):
        (path := tmp_path / name).write_text(text := write(random.Random(seed)))
        lp = simplex.linear_program(path, integers=True)
        rows = [Constraint("", row.terms, row.lower, row.upper) for row in lp.constraints]
        assert (set(lp.variables), rows, lp.maximise, lp.constant) == as_highs_reads(path), text


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        ("min 2x + 3y\n- x - y <= -4\n- 2x - y <= -5", 8),
        ("max x + y; x + y <= 10 - (y)", 10),
        ("max 3x + 2y; x + y <= 4; x >= 2w", 12),
        ("max 3x + 2y; x + y + s1 = 4; x + S1 = 3", 11),
        ("max 3i + 2j + k\ni + j + k <= 10, j = 2, k <= 3", 28),
        *[
            (f"max 9a + 7b + 5c; 4a + 3b + 2c <= 6; a, b, c {s}", 14)
            for s in ("= 0/1", "= {0,1}", "∈ 0-1", "= 1 or 0")
        ],
        ("Maximize\n 7 x(1) + 4 x(2)\nSubject To\n 2 x(1) + x(2) <= 11\n x(1) + 3 x(2) <= 18\nEnd", 41),
    ],
)
def test_what_only_looks_like_a_slip(text, optimum):
    assert branch_and_bound.solve(text).objective == optimum


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("MAX 7 X\nST\n2 X < 11\nEND\nGIN X", "LINDO.*'x integer'"),
        ("max = 7*x;\n2*x <= 11;\n@gin(x);", "LINGO"),
        ("\begin{align*} \\max x \\ x \\le 1", r"line 1: \\begin has lost its backslash.*put an r"),
        ("\\max x\n\frac{1}{2} x \\le 1", r"line 2: \\frac has lost"),
        ("\\max x \\ x \\le 1 \\ 2x \\le 1", "put an r"),
        ("*SENSE:Maximize\nROWS\n N c\nCOLUMNS\n x c -7.000000000000e0\nENDATA", "PuLP 4"),
    ],
)
def test_another_dialect_is_named(text, words):
    with pytest.raises(InputError, match=words):
        simplex.solve(text)


def test_a_file_that_is_only_called_lp_says_so(tmp_path):
    (tmp_path / "a.lp").write_text("max: 3x; x <= 4;")
    assert "read as typed text" in simplex.linear_program(tmp_path / "a.lp").notes[0]


@pytest.mark.parametrize("solve", [pulp_models.solve, simplex.solve, branch_and_bound.solve])
def test_special_ordered_sets_are_not_dropped(solve):
    model = pulp.LpProblem("either", pulp.LpMaximize)
    x, y = model.add_variable("x", 0, 3), model.add_variable("y", 0, 4)
    model += x + y
    model.sos1["one"] = {x: 1, y: 2}
    with pytest.raises(InputError, match="special ordered sets"):
        solve(model)
