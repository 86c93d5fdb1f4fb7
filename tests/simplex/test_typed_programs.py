"""LPs as people type and paste them. All are invented."""

import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ttp_core import simplex
from ttp_core.errors import InputError
from ttp_core.simplex import Constraint, LinearProgram, Variable


def read(text):
    return simplex.linear_program(text, integers=True)


def wagons(first="", second=""):
    return f"max 7x1 + 4x2\n2x1 + x2 <= 11{first}\nx1 + 3x2 <= 18{second}\n"


WAGONS = read(wagons())


@pytest.mark.parametrize(
    "labels",
    [
        ("    (1)", "    (2)"),
        (" (2.9)", " (2.10)"),
        (" ----(1)", " ----(2)"),
        ("--(1)", "--(2)"),
        (" ...... (i)", " … (ii)"),
        (" . . . (1)", " - - - (2)"),
        (" — (1)", " → (2)"),
        (" ___(1)", ""),
        ("\t(a)", "\t(b)"),
        (" (1a)", " (1b)"),
        (" [1]", " [2]"),
        (" ①", " ②"),
        ("（1）".rjust(4), " （2）"),
        (", (1)", ", (2)"),
        ("\n(1)", "\n(2)"),
        (" (Eq. 1)", " (C2)"),
        (" (track)", " (crew hours, per day)"),
        (" (man-hours)", " (kg/day)"),
        (" (x1 and x2 share the track)", " (Ограничение 2)"),
        (" --- track", " -> crew hours"),
        (" (1),", " (2)."),
    ],
    ids=str,
)
def test_a_trailing_label_is_left_out_and_noted(labels):
    lp = read(wagons(*labels))
    assert lp == WAGONS
    assert "Taken for labels" in lp.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "max 7𝑥₁ + 4𝑥₂\n2𝑥1 + 𝑥2 ≤ 11\n𝒙𝟏 + 3𝑥2 ⩽ 18\n𝑥1, 𝑥2 ≥ 0",
        "\ufeffｍａｘ ７ｘ１＋４ｘ２\r\n2\u2062x1 + x\u200b2 \uf0a3 11\r\nx1 + 3∙x2 < = 18",
        "max 7x 1 + 4x 2\ns.t. 2x 1 + x 2 ≤ 11\nx 1 + 3 x 2 ≤ 18\nx 1 , x 2 ≥ 0",
        "Maximize profit Z = $7x1 + $4x2\nSubject to the constraints:\n• 2x1 + x2 ≤ 11\n• x1 + 3x2 ≤ 18",
        "**Maximize** 7x1 + 4x2\n**Subject to:**\n* 2x1 + x2 <= 11\n* x1 + 3x2 <= 18",
        "F(x) = 7x1 + 4x2 → max\n⎧ 2x1 + x2 ≤ 11,\n⎨ x1 + 3x2 ≤ 18,\n⎩ xj ≥ 0, j = 1, 2.",
        "Maximizar z = 7x1 + 4x2\nsujeto a:\n2x1 + x2 <= 11\nx1 + 3x2 <= 18",
        "Maximiere 7x1 + 4x2 u.d.N. 2x1 + x2 <= 11; x1 + 3x2 <= 18",
        "maksimizirati 7x1 + 4x2\nuz uvjete\n2x1 + x2 <= 11\nx1 + 3x2 <= 18",
        "Max. Z = 7x1 + 4x2 (1)\ns. t.\n2x1 + x2 <= 11 (2)\nx1 + 3x2 <= 18 (3)\nand x1, x2 >= 0 (4)",
        "max 7x1\n + 4x2\nsubject to\n2x1\n + x2\n <= 11\nx1 + 3x2 <=\n 18",
        "max 7x1 + 4x2\n(a) 2x1 + x2 <= 11\n(b) x1 + 3x2 <= 18",
        "max 7x1 + 4x2\ni. 2x1 + x2 <= 11\nii. x1 + 3x2 <= 18",
        "MAX 7 x1 + 4 x2\nST\n2) 2 x1 + x2 <= 11\n3) x1 + 3 x2 <= 18\nEND",
        "/* wagons\n */ max: 7x[1] + 4x[2]; // profit\n2x[1] + x[2] <= 11;\nx[1] + 3x[2] <= 18;",
        wagons() + "x_i >= 0 for all i",
        wagons() + "x_j ≥ 0 ∀j",
        wagons() + "xj ≥ 0 (j = 1, 2)",
        wagons() + "x_j ≥ 0, j = 1, …, n",
        "Maximize\n 7 x1 + 4 x2\nSubject To\n 2 x1 + x2 < 11\n x1 + 3 x2 < 18\nEnd",
        wagons() + "x ≥ 0",
        wagons() + "all variables non-negative",
        wagons() + "All variables >= 0",
        wagons() + "x1 and x2 are nonnegative.",
        wagons() + "x1, x2 ∈ ℝ₊",
        "\\max 7x_{1} + 4x_{2}\n2x_{1} + x_{2} \\le 11\nx_{1} + 3x_{2} \\le 18\nx_{1}, x_{2} \\ge 0",
        r"""\begin{align*}
        \text{maximize} \quad & z = 7x_1 + 4x_2 \label{eq:goal} \\ % the profit
        \text{subject to} \quad & 2x_1 + x_2 \leq 11, \tag{1} \\[2pt]
        & x_1 + 3\,x_2 \leqslant 18, && \text{(crews)} \nonumber \\
        & x_1,\ x_2 \geq 0.
        \end{align*}""",
        r"""\[ \begin{array}{l@{\quad}rcrcl} \max & 7x_1 & + & 4x_2 \\
        \mathrm{s.t.} & 2x_1 & + & \phantom{3}x_2 & \le & 11 \\ & x_1 & + & 3x_2 & \le & 18 \\
        & & & x_j & \ge & 0 \quad \forall j \in \{1, 2\} \end{array} \]""",
        r"$$\max_{x_1, x_2} \; \frac{14}{2} x_1 + 4 \cdot x_2 \quad \text{s.t.} \quad"
        r"\begin{cases} 2x_1 + x_2 \le 11 \\ x_1 + 3x_2 \le 18 \end{cases}$$",
        r"\begin{alignat}{2} \underset{x}{\text{max}} &\ 7x_1 + 4x_2 \\ & \left\{ \begin{aligned}"
        r"2\left(x_1 + \tfrac12 x_2\right) &\le 11 \\ x_1 + 3x_2 &\le 18 \end{aligned} \right. \end{alignat}",
        r"\max_{x \ge 0} 7x_1 + 4x_2 \\ 2x_1 + x_2 \le 11 \\ x_1 + 3x_2 \le 18",
        "Maximize $7x_1 + 4x_2$ subject to $2x_1 + x_2 \\le 11$ and $x_1 + 3x_2 \\le 18$.",
    ],
)
def test_one_lp_in_many_hands(text):
    assert read(text) == WAGONS


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("x1, x2 ∈ ℤ", "x1 integer; x2 integer"),
        ("x1, x2 >= 0 and integer", "x1, x2 integer"),
        ("x1, x2 ≥ 0, integer", "x1, x2 integer"),
        ("x1, x2 ≥ 0 ganzzahlig", "x1, x2 integer"),
        ("x1 and x2 are non-negative integers", "x1, x2 integer"),
        ("all variables integer", "x1, x2 integer"),
        ("all integer", "x1, x2 integer"),
        ("x ∈ ℤ²₊", "x1, x2 integer"),
        (r"x \in \mathbb{Z}_{\ge 0}^2", "x1, x2 integer"),
        (r"x_1, x_2 \in \mathbb{Z}^+", "x1, x2 integer"),
        ("(x1, x2) ∈ ℕ²", "x1, x2 integer"),
        ("int x1, x2;", "x1, x2 integer"),
        ("integer: x1, x2", "x1, x2 integer"),
        ("General\nx1\nx2", "x1, x2 integer"),
        ("x_j integer, j = 2", "x2 integer"),
        ("x1 integer, x2 free", "x1 integer; x2 free"),
        ("x1 binary", "x1 integer; 0 <= x1 <= 1"),
        ("x1 in {0,1}", "x1 binary"),
        ("x1 = 0 or 1", "x1 binary"),
        (r"x_j \in \{0, 1\}, \quad j = 1, \dots, 2", "x1, x2 binary"),
        ("x ∈ {0,1}²", "x1, x2 binary"),
        ("Binaries\nx1 x2", "x1, x2 binary"),
        ("x1 ∈ {0, 1, ..., 5}", "x1 integer; 0 <= x1 <= 5"),
        ("x1 ∈ [-1, 4]", "-1 <= x1 <= 4"),
        ("0 <= x_j <= 4", "0 <= x1 <= 4; 0 <= x2 <= 4"),
        ("0 <= x1, x2 <= 4", "0 <= x1 <= 4; 0 <= x2 <= 4"),
        ("x1, ..., x2 free", "x1 free; x2 free"),
        ("𝑥1 free", "x1 free"),
        ("free x1, -1 <= x2 <= 4", "x1 free; -1 <= x2 <= 4"),
        ("x1 ∈ ℝ", "x1 free"),
        ("x1 ≥ 0, x2 u.r.s.", "x2 free"),
        ("xj unrestricted", "x1, x2 free"),
        ("Bounds\nx1 >= -5", "x1 >= -5"),
        ("x1 <= 60(8)", "x1 <= 480"),
        ("x1 <= 3 (1/2)", "x1 <= 1.5"),
        ("x1 <= 2 (x2 - 1)", "x1 - 2x2 <= -2"),
        ("x1 <= 2(x2)", "x1 - 2x2 <= 0"),
        (r"x_1 \le 2\frac{1}{2}", "x1 <= 2.5"),
        ("x1 <= 14 h; h >= 0", "x1 - 14h <= 0"),
        ("x1 + x2 = 4 - s", "x1 + x2 + s = 4"),
        ("x1 + X2 <= 3; x2, X2 >= 0", "x1 + X2 + 0x2 <= 3"),
    ],
)
def test_a_further_line(typed, meant):
    assert read(wagons() + typed) == read(wagons() + meant) != WAGONS


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (wagons(" h", " t"), "line 2.*h would be a new variable.*'h >= 0'"),
        (wagons("h", "h"), "h would be a new variable"),
        (wagons(" m²"), "m would be a new variable"),
        (wagons(" kg/day (1)", " (2)"), "kg would be a new variable"),
        (wagons(" ч"), "ч would be a new variable"),
        (wagons() + "x1 >= 2 – labour", "labour would be a new variable"),
        (wagons() + "14 h >= x1", "h would be a new variable"),
        (wagons("", " (2)"), r"line 3.*\(2\) may be a label"),
        (wagons("(1)", "(2)"), "may be a label"),
        (wagons(" – (1)", " – (2)"), "may be a label"),
        (wagons("(a)", "(b)"), "may be a label"),
        (wagons(" ---- 1", " ---- 2"), "may be a label"),
        ("max 3a + b; a + b <= 4 (a); a <= 3 (b)", "may be a label"),
        ("max x + y\n(2.1) x + y <= 4\n(2.2) x <= 3", "may be a label"),
        ("max x + y\n- x + y <= 4\n- x <= 3", "a bullet or a minus"),
        (wagons() + "x1 + X2 <= 9", "line 4.*x2.*X2.*'x2, X2 >= 0'"),
        (wagons() + "X2 free", "x2.*X2"),
        (wagons() + "х1 + x2 <= 9", "another alphabet"),
        (wagons() + "xl + x2 <= 9", "x1.*xl"),
        (wagons() + "x1x2 <= 9", "x1 times x2"),
        (wagons() + "x1² <= 9", "a power"),
        (wagons() + "x1 <= 3, 0 <= x1, x2 <= 4", "one range or two limits"),
        (wagons(" (crews + drivers)"), "crews would be a new variable"),
        (wagons() + "x1 <= M", "M would be a new variable"),
        (wagons("", " x1, x2 >= 0"), "start of a new line"),
        ("max\n x2\nst\n x1 + X2 <= 4\nbounds\n x1 <= 3\nend", "x2.*X2"),
        (wagons() + "x <= 3", "x_j"),
        (wagons() + "x1 <= 3 c: x2 <= 1", "before a colon"),
        (wagons() + "integer", "which variables"),
        (wagons() + "x1 >= 0, x2 >= 0 and integer", "which variables"),
        (wagons() + "x1 ∈ {0, 5}", "no gaps"),
        (wagons() + "x1, ..., xn free", "list the variables"),
        (wagons() + "END\nINT x1", "LINDO"),
        ("max z = x + y; x + y <= 4; z <= 3", "names the objective"),
        ("\\max x \\\\\n\\sum_j x_j \\le 1", r"line 2: \\sum cannot be read"),
        ("Exercise 3\nmax x", "line 1.*starts with its objective"),
        ("plan.mps", "pathlib.Path"),
    ],
)
def test_what_is_doubtful_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("max 3x + 2X; x <= 1; X <= 2", ["x", "X"]),
        ("max 2 whole + skim; skim <= 2 whole; whole <= 3; whole, skim >= 0", ["whole", "skim"]),
        ("min free + paid; free + paid >= 3; paid, free >= 0", ["free", "paid"]),
        ("max x + xi + x1; xi <= 3; x <= 2; x1 <= 1", ["x", "xi", "x1"]),
        ("max bin + box; bin + box <= 3, 0 <= bin", ["bin", "box"]),
        ("max a + b s.t. 1) a <= 1\n2) b <= 2", ["a", "b"]),
        ("max i + j; i <= 3, j = 1", ["i", "j"]),
    ],
)
def test_odd_names_are_still_variables(text, names):
    lp = simplex.linear_program(text)
    assert [(x.name, x.lower, x.upper) for x in lp.variables] == [(name, 0, None) for name in names]


def test_italic_letters_are_the_plain_ones():
    result = simplex.solve("min 2𝑝 + 3𝑞\n𝑝 + 𝑞 ≥ 1\n𝑞 − 𝑝 ≥ 5\n𝑝 + 2𝑞 ≥ 2\n𝑝 free")
    assert result.lp.variables[0] == Variable("p", 2, None, None)
    assert result.objective == simplex.solve("min 2p+3q; p+q>=1; q-p>=5; p+2q>=2; p free").objective


def test_a_result_shows_the_lp_as_it_was_read_and_what_was_assumed():
    result = simplex.solve(wagons(" (1)", " (2)") + "x1 >= 0")
    assert result.objective == 41
    for shown in str(result), result._repr_html_():
        assert "x1 + 3 x2 ≤ 18" in shown
        assert "left out: (1), (2)" in shown
        assert "Taken to be ≥ 0: x2" in shown
    assert WAGONS.notes == ()


def test_the_simplex_method_refuses_whole_numbers():
    with pytest.raises(InputError, match=r"x1 must be a whole number.*branch_and_bound"):
        simplex.solve(wagons() + "x1 integer")
    assert read(wagons() + "x1 integer").relaxed() == WAGONS


@st.composite
def programs(draw):
    numbers = st.builds(Fraction, st.integers(-30, 30).filter(bool), st.sampled_from([1, 1, 2, 3]))
    names = [f"x{j}" for j in range(1, draw(st.integers(2, 4)) + 1)]
    bounds = st.sampled_from([(0, None), (None, None), (None, 0), (-2, 5), (0, 1)])
    variables = [Variable(x, draw(numbers), *draw(bounds), draw(st.booleans())) for x in names]
    rows = []
    for i in range(1, draw(st.integers(2, 4)) + 1):
        side = draw(numbers)
        limits = draw(st.sampled_from([(None, side), (side, None), (side, side), (side, side + 2)]))
        rows.append(Constraint(f"c{i}", {x: draw(numbers) for x in names}, *limits))
    return LinearProgram(variables, rows, draw(st.booleans()))


def plain_lines(lp):
    return [line.partition(": ")[2] or line for line in repr(lp).splitlines()]


def as_textbook(lp):
    return "\n".join(f"{line}   ({number})" for number, line in enumerate(plain_lines(lp), 1))


def as_dashed(lp):
    return "\n".join(f"{line} ----({chr(letter)})" for letter, line in enumerate(plain_lines(lp), ord("a")))


def as_word(lp):
    text = repr(lp).replace("integer", "∈ ℤ").replace(" ", "\xa0").replace("\n", "\r\n")
    for digit, subscript in zip("1234", "₁₂₃₄", strict=True):
        text = text.replace(f"x{digit}", f"𝑥{subscript}")
    return text


def as_pdf(lp):
    text = "\n".join(plain_lines(lp)).replace("−", "–")
    for digit in "1234":
        text = text.replace(f"x{digit}", f"x {digit}")
    return text


def as_latex(lp):
    text = " \\\\\n& ".join(plain_lines(lp))
    swaps = {"maximise": r"\max\quad &", "minimise": r"\min\quad &", "≤": r"&\le", "≥": r"&\geq", "−": "-"}
    swaps |= {"integer": r"\in \mathbb{Z}", "free": r"\text{ free}"} | {f"x{j}": f"x_{{{j}}}" for j in "1234"}
    for old, new in swaps.items():
        text = text.replace(old, new)
    text = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", text)
    return f"\\begin{{align}}\n{text}\n\\end{{align}}"


@settings(max_examples=40, deadline=None, derandomize=True)
@given(programs())
def test_each_style_reads_back_the_same(lp):
    for style in repr, as_textbook, as_dashed, as_word, as_pdf, as_latex:
        assert read(style(lp)) == lp, style(lp)


@pytest.mark.parametrize("name", ["A//B", "wood\\iron", "S. A. Ltd"])
def test_a_name_is_no_comment_command_or_heading(name):
    lp = simplex.linear_program(f"max x\n{name}: x <= 4 // was: x <= 5\nx <= 9//old: x <= 1")
    assert [(row.name, row.upper) for row in lp.constraints] == [(name, 4), ("c2", 9)]


def test_dashes_before_names_are_no_minus():
    assert simplex.solve("max x\n- wood: x <= 4\n- iron: x <= 5").objective == 4


def test_an_author_who_joins_names_means_no_product():
    assert simplex.solve("min a + b + ab + ba; a + ab >= 1; b >= 2").objective == 3


def test_typed_text_in_a_lp_file_is_told_the_way_on(tmp_path):
    (path := tmp_path / "a.lp").write_text("Maximize\n 3x + 2y\nSubject To\n x + y <= 4\n x <= y\nEnd")
    with pytest.raises(InputError, match=r"end its name in \.txt"):
        simplex.solve(path)
    assert simplex.solve(path.rename(tmp_path / "a.txt")).objective == 10
