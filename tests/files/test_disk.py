import os
from pathlib import Path

import pytest

from ttp_core.decoding import decode
from ttp_core.errors import InputError
from ttp_core.files.disk import check_target, read_text, save_result, write_whole


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_text_is_the_same_however_it_was_saved(tmp_path, encoding, newline):
    (tmp_path / "a").write_bytes(f"Križevci{newline}Đurđevac{newline}".encode(encoding))
    assert read_text(tmp_path / "a") == "Križevci\nĐurđevac\n"


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1250", "Križevci Đurđevac Čakovec Perković Ivanić-Grad Poreč Łódź Wrocław Břeclav Poznań Gdańsk"),
        ("cp1252", "Genève Liège Asnières Næstved København Århus Malmö Zürich Nîmes Besançon Città"),
    ],
)
def test_one_name_is_enough_to_tell_the_code_page(page, names):
    assert [decode(name.encode(page)) for name in names.split()] == names.split()


def test_a_real_doubt_names_the_line_and_can_be_settled():
    content = "station\nGyőr".encode("cp1250")
    with pytest.raises(InputError, match=r"line 2 reads 'Győr' in cp1250 or 'Gyõr' .*as UTF-8"):
        decode(content)
    assert decode(content, "cp1250") == "station\nGyőr"


@pytest.mark.parametrize(
    ("pages", "names"),
    [
        ("cp1251 koi8-r cp866", "Ясень Залив Бухта"),
        ("cp1251", "Київ Ніжин Їжакевичі"),
        ("cp1253", "Αθήνα Λάρισα Βόλος"),
        ("cp1255", "חיפה עכו לוד"),
        ("cp1256", "طنطا أسوان قنا"),
        ("cp874", "ลพบุรี อยุธยา ตรัง"),
        ("gbk", "白杨 海湾 山谷"),
        ("big5", "台北 新竹 花蓮"),
        ("shift-jis euc-jp", "松原 入江 谷口"),
        ("cp949", "서울 대전 부산"),
        ("cp1254", "Eskişehir İzmir Aydın"),
        ("cp1257", "Šiauliai Klaipėda Panevėžys"),
        ("cp1257", "Rīga Cēsis Liepāja"),
        ("iso8859-2 cp852", "Križevci Šibenik Našice"),
        ("cp850 mac-roman", "Zürich Genève Köln"),
    ],
)
def test_another_code_page_is_refused_until_it_is_named(pages, names):
    text = "station,Local 1\n" + "".join(f"{name} dep,7:00\n" for name in names.split())
    for page in pages.split():
        with pytest.raises(InputError, match=r"line \d .*as UTF-8"):
            decode(text.encode(page))
        assert decode(text.encode(page), page) == text


def test_a_refusal_shows_the_readings_to_choose_from():
    with pytest.raises(InputError, match="'Ясень' in cp1251"):
        decode("Ясень".encode("cp1251"))


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("cp1250", "Žďár Říčany Aš Łódź"),
        ("cp1250", "Braşov Piteşti Constanţa"),
        ("cp1252", "“Plan” – 5 € … St John’s, 1º, Ås à Sète"),
        ("cp1252", "Ash – Bay"),
    ],
)
def test_many_accents_or_signs_are_not_another_script(page, text):
    assert decode(text.encode(page)) == text


def test_a_stray_byte_does_not_garble_the_rest():
    with pytest.raises(InputError, match="line 2 is not utf-8"):
        decode("Križevci, Đurđevac\n".encode() + b"Ra\xeb")


def test_what_cannot_be_read_is_named(tmp_path):
    (tmp_path / "picture").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))
    (tmp_path / "long").write_text("x" * 300)
    causes = {"absent": "no such file", ".": "a folder", "picture": "not a text file", "long": "the limit"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name, limit=299)


def test_an_interrupted_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def interrupt(_descriptor):
        raise KeyboardInterrupt

    (tmp_path / "a").write_text("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_whole(tmp_path / "a", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "old")]


def test_an_input_is_not_overwritten_under_any_name(tmp_path):
    source = tmp_path / "a"
    source.write_text("old")
    (tmp_path / "sub").mkdir()
    os.link(source, tmp_path / "link")
    for target in (source, tmp_path / "sub" / ".." / "a", tmp_path / "link"):
        with pytest.raises(InputError, match="also an input"):
            write_whole(target, "new", inputs=[source])
    assert source.read_text() == "old"


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    for target, cause in [(tmp_path, "is a folder"), (tmp_path / "absent" / "a", "no folder")]:
        with pytest.raises(InputError, match=cause):
            write_whole(target, "new")


@pytest.fixture
def open_in_excel(tmp_path, monkeypatch):
    """A file that, as on Windows, passes `os.access` but cannot be opened for writing."""
    (locked := tmp_path / "plan.xlsx").write_text("old")
    plain_open = Path.open

    def refusing(path, mode="r", *others, **options):
        if path == locked and mode != "r":
            raise PermissionError(13, "Permission denied")
        return plain_open(path, mode, *others, **options)

    monkeypatch.setattr(Path, "open", refusing)
    return locked


def test_a_locked_file_is_found_before_the_work(open_in_excel):
    with pytest.raises(InputError, match=r"plan\.xlsx: .*open in Excel"):
        check_target(open_in_excel)


def test_a_result_is_saved_beside_a_locked_file_and_over_nothing(open_in_excel):
    open_in_excel.with_name("plan-2.xlsx").write_text("earlier")
    saved = save_result(open_in_excel, "new", report=(notes := []).append)
    found = {path.name: path.read_text() for path in saved.parent.iterdir()}
    assert found == {"plan.xlsx": "old", "plan-2.xlsx": "earlier", "plan-3.xlsx": "new"}
    assert str(saved) in notes[0] and "Excel" in notes[0]


def test_a_result_outlives_its_folder(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert save_result(tmp_path / "gone" / "a.json", "new") == tmp_path / "a-2.json"
    assert save_result(tmp_path / "a.json", "new") == tmp_path / "a.json"
