"""A class list, as a learning platform exports it or as a lecturer types it."""

import re
from pathlib import Path

from ttp_core.errors import InputError
from ttp_core.files.disk import Report, naming, read_bytes
from ttp_core.files.sheets.cells import read_name
from ttp_core.files.sheets.grid import Row, read_grid
from ttp_core.files.sheets.headings import Vocabulary, field_of, vocabulary

MAX_STUDENTS = 5000

_LONGEST = 100  # characters in an id or a name
_IDS = {  # the best first
    "id": "",
    "number": "student id,id number,student number,student no,matriculation number,org defined id,jmbag",
    "sis": "sis user id",
    "login": "username,user id,login id,sis login id",
    "email": "email address,e-mail address",
}
_NAMES = {
    "name": "full name,student name,student",
    "first": "first name,given name,forename",
    "last": "last name,surname,family name",
}
_NO_STUDENTS = ("points possible", "student, test", "total", "average")  # rows that platforms and people add
_NO_ID = re.compile(r"(?i)\W*|n/a|nan|null|(div/0|ref|value)!")
_AS_A_NUMBER = re.compile(r"\d+\.0|\d{1,3}([ ,.]\d{3})+")


def read(path: str | Path, id_column: str | None, report: Report) -> dict[str, str]:
    """Each student's name by their id, in the roster's order. Raises `InputError`, with the row."""
    ids = {"id": id_column} if id_column else _IDS
    words = vocabulary(**_NAMES, **ids)
    if id_column:  # then a column that is headed "id" does not count
        words = {
            key: field for key, field in words.items() if field != "id" or key in vocabulary(_=id_column)
        }
    content = read_bytes(path)
    with naming(path):
        pages = read_grid(content, words, None, report).pages
        found = [listed for page in pages if (listed := _class_on(page, words, list(ids)))]
        if not found:
            raise InputError(
                f"no column headed {id_column or 'id'!r} has any students in it; head one so, or name the "
                "column of ids with --id-column"
            )
        if len(found) > 1:
            report(f"{len(found)} tabs of the workbook list students, and all are taken as one class.")
        students: dict[str, str] = {}
        for header, column, rows in found:
            if not id_column and field_of(header[column], words) != "id":
                report(f"The ids are taken from the column {header[column]!r}.")
            for row in rows:
                id_ = read_name(row[column]).removeprefix("#")
                _add(students, row, id_, _name(row, header, words), report)
        if len(students) > MAX_STUDENTS:
            raise InputError(f"a class may have {MAX_STUDENTS:,} students, not {len(students):,}")
    if odd := next(filter(_AS_A_NUMBER.fullmatch, students), None):
        report(f"Ids such as {odd} are kept as written, though a spreadsheet may have formatted them.")
    return students


def _class_on(page: list[Row], words: Vocabulary, ids: list[str]) -> tuple[Row, int, list[Row]] | None:
    """The header, the best column of ids that is in use, and the rows of students."""
    for place, header in enumerate(page[:100]):
        fields = [field_of(cell, words) for cell in header.cells]
        if columns := [fields.index(field) for field in ids if field in fields]:
            rows = [
                row
                for row in page[place + 1 :]
                if row.cells != header.cells and _name(row, header, words).casefold() not in _NO_STUDENTS
            ]
            in_use = [column for column in columns if any(row[column] for row in rows)]
            return (header, in_use[0], rows) if in_use else None
    return None


def _name(row: Row, header: Row, words: Vocabulary) -> str:
    cells = {field_of(heading, words): row[column] for column, heading in enumerate(header.cells)}
    return read_name(f"{cells.get('first') or cells.get('name', '')} {cells.get('last', '')}".strip())


def _add(students: dict[str, str], row: Row, id_: str, name: str, report: Report) -> None:
    if _NO_ID.fullmatch(id_):
        if name:
            raise InputError(f"{row.place}: {name[:_LONGEST]!r} has no id; give them one, or delete the row")
        report(f"There is no id or name in {row.place}, so it is left out.")
    elif re.fullmatch(r"\d[.,]\d+[Ee]\+\d+", id_):
        raise InputError(f"{row.place}: a spreadsheet has rounded the id to {id_}; export the list again")
    elif max(len(id_), len(name)) > _LONGEST:
        raise InputError(f"{row.place}: an id or a name may have {_LONGEST} characters at most")
    elif id_ not in students:
        students[id_] = name
    elif students[id_] == name:
        report(f"{id_} is listed again in {row.place}, and gets one sheet.")
    else:
        raise InputError(f"{row.place}: {name!r} and {students[id_]!r} both have the id {id_!r}")
