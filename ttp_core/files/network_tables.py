"""What the tables of an edge list leave in doubt: which names are one node, and what else they may state."""

import re
from decimal import Decimal

from ttp_core.errors import InputError
from ttp_core.files.disk import Report
from ttp_core.files.sheets.cells import is_numeric
from ttp_core.files.sheets.grid import Row
from ttp_core.files.sheets.headings import refuse_misspelling
from ttp_core.files.sheets.tables import Table
from ttp_core.files.stops import folded, some
from ttp_core.graphs.lookalikes import Quantity, suggests

_DECIMAL = re.compile(r"\d{1,18}[.,]\d{1,20}(e\+\d\d)?", re.ASCII | re.IGNORECASE)
_LABEL = re.compile(r"|.*\b(\w{0,4}id|no|nr|number|index|key|unnamed|name|label|line|route|year|code)\b.*")
_TWO_WAYS = r"(undirected|bi ?directional|mutual|two ?way|both (ways|directions))"
_UNDIRECTED = re.compile(  # a heading, a colon and a cell
    rf".*:({_TWO_WAYS}|<-+>|↔)|(is )?{_TWO_WAYS}:(1|true|yes|y|x)|(is )?(directed|one ?way):(0|false|no|n)"
    r"|dir(ection)?:(both|b|0|2|-1|reverse)"
)
_WAY_BACK = re.compile(r"(reverse|backward) (cost|weight|cap)")
_QUANTITIES: dict[str, set[Quantity]] = {
    "tail": {"cost", "capacity", "lower"},
    "node": {"supply", "capacity"},
}


def with_node_heading(table: Table, report: Report) -> Table:
    """In a table of supplies, the first column holds the nodes, be it headed "name", "city" or "source"."""
    if table.columns.keys() & {"node", "commodity"} or {"tail", "head"} <= table.columns.keys():
        return table
    first = table.header.filled[0]
    report(f"The column {first!r} was taken for the nodes.")
    return table.headed(table.header.cells.index(first), "node")


def same_numbers(tables: list[Table], report: Report) -> dict[str, str]:
    """pandas writes node 2 as 2.0 in some columns. Where a file has both, 2.0 is 2, and 3.0 is 3."""
    names = set()
    for table in tables:
        columns = [column for field, column in table.columns.items() if field in ("tail", "head", "node")]
        names |= {row[column] for row in table.rows for column in columns}
    values = {name: Decimal(name.replace(",", ".")) for name in sorted(names) if _DECIMAL.fullmatch(name)}
    same = {name: str(int(value)) for name, value in values.items() if value == int(value)}
    if len({same.get(name, name) for name in names}) == len(names):
        return {}
    report(f"Read as one node: {some([f'{name} and {whole}' for name, whole in same.items()])}.")
    return same


def refuse_nodes_among_arcs(table: Table) -> None:
    """Last rows such as "Ash, 4" and "Cove, -4" are supplies, and no arcs to a node called 4."""
    ends = [(row[table.columns["tail"]], row[table.columns["head"]]) for row in table.rows]
    first_use = {name: place for place, pair in reversed(list(enumerate(ends))) for name in pair}
    nodes, signs, newest, new_number = set[str](), set[bool](), 0, -1
    for place in range(len(ends) - 1, 0, -1):
        (node, number), above = ends[place], ends[place - 1]
        if node in nodes or not re.fullmatch(r"[-+−]?\d[\d.,]*", number):
            return
        nodes.add(node)
        signs.add(number[0] in "-−")
        newest, new_number = max(newest, first_use[node]), max(new_number, first_use[number])
        row, before = table.rows[place], table.rows[place - 1]
        is_headed = place > 1 and all(first_use[name] == place - 1 for name in above)
        is_headed &= not nodes & set(above) and not any(map(is_numeric, before.cells))
        stands_out = row.after_blank or len(row.filled) < len(before.filled)
        if newest < place <= new_number and (is_headed or (len(signs) == 2 and stands_out)):
            raise InputError(
                f"{(before if is_headed else row).place}: this looks like a table of nodes, so head it "
                "'node' and 'supply'. If it is an arc, give it a cost, and leave no empty row above it"
            )


def refuse_undirected(table: Table, titles: list[Row]) -> None:
    """A link that runs both ways is two arcs. Unless the file lists both, the user must say so."""
    ends = [(row[table.columns["tail"]], row[table.columns["head"]]) for row in table.rows]
    listed, by_title = set(ends), any("undirected" in " ".join(row.cells).lower() for row in titles)
    headings = {column: folded(table.header[column]) for column in table.unread}
    for row, (tail, head) in zip(table.rows, ends, strict=True):
        said = (
            f"{heading}:{re.sub(r'(?<=o|i)[-_]', ' ', row[c].lower())}" for c, heading in headings.items()
        )
        if (head, tail) not in listed and (by_title or any(map(_UNDIRECTED.fullmatch, said))):
            raise InputError(
                f"{row.place}: the file says that this link is undirected, and an arc runs one way. Give "
                "each direction a row; or pass both_ways=True to double every link, or False to double none"
            )


def refuse_unread_tabs(above: list[Row], tables: list[Table], nodes: set[str]) -> None:
    read = {table.header.tab for table in tables}
    rows = [row for row in above if row.tab not in read and row[0] in nodes]
    if len(rows := [row for row in rows if any(map(is_numeric, row.cells[1:]))]) > 1:
        raise InputError(
            f"{rows[0].place}: these numbers stand under no headings that are understood. "
            "Head them 'node' and 'supply', or leave the sheet out with skip="
        )


def doubtful_columns(table: Table, kind: str) -> list[int]:
    """The columns that may be a cost, a limit or a supply by another name.

    They stay in the graph, so that an algorithm which needs that quantity refuses it, and others go on.
    """
    numbers = [c for c, cells in table.unread.items() if any(map(is_numeric, cells)) and table.header[c]]
    for column in (c for c in numbers if _WAY_BACK.match(folded(table.header[c]))):
        raise table.doubt(column, "is about the way back; give each direction a row", "")
    lacking = _QUANTITIES.get(kind, set()) - {"supply" if f == "demand" else f for f in table.columns}
    doubtful = [c for c in numbers if any(suggests(table.header[c], quantity) for quantity in lacking)]
    if (needed := lacking & {"cost", "supply"}) and not doubtful and "x" not in table.columns:
        for column in numbers:
            if all(map(is_numeric, table.unread[column])) and not _LABEL.fullmatch(
                folded(table.header[column])
            ):
                refuse_misspelling(table.header[column], table.words)
                raise table.doubt(column, f"holds numbers, and no column is the {min(needed)}", min(needed))
    return doubtful
