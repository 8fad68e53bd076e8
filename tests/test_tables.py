"""A table gives the same numbers however it was saved, or a message that names the cause."""

import csv
import io
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fem_grid.errors import InputError
from fem_grid.io.output import write_csv
from fem_grid.io.tables import read_chunks, read_table
from fem_grid.units import FORCE, LENGTH, STRAIN, SYSTEMS

CLEAN = "name,load,x\nBrücke,1.5,10\n007,-2250.25,20\n"
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "thousands points": "name;load;x\nBrücke;1,5;10\n007;-2.250,25;20\n",
    "thousands commas": 'name,load,x\nBrücke,1.5,10\n007,"−2,250.25",20\n',
    "quoted decimal commas": 'name,load,x\nBrücke,"1,5",10\n007,"-2250,25",20\n',
    "declared separator": "sep=:\n" + CLEAN.replace(",", ":"),
    "aligned with spaces": "name    load      x\nBrücke  1.5       10\n  007   -2250.25  20\n",
    "padded capitals": " NAME , Load (kN) , X [m]\nBrücke , 1.5 , 10 \n007 , -2250.25 , 20\n",
    "titles": "Load, test 4\nMade on,3 May,2020 \n\n" + CLEAN,
    "row of units": CLEAN.replace("x\n", "x\n,kN,m\n"),
    "blank rows": "\n,,\n" + CLEAN.replace("\n", "\n\n , ,\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "trailing separators below the header": CLEAN.replace("0\n", "0,\n"),
}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    file = tmp_path_factory.mktemp("tables") / "table.csv"

    def save(content):
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return file

    return save


def assert_clean(sheet):
    assert sheet.text("name") == ["Brücke", "007"]
    assert sheet.numbers("load").tolist() == [1.5, -2250.25]
    assert sheet.numbers("x").tolist() == [10, 20]


@pytest.mark.parametrize("wanted", [(), ("load",)])
@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(saved, way, wanted):
    assert_clean(read_table(saved(SAVED[way]), wanted))


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("Gauge 4, north\nload\n1,5\n2\n", [1.5, 2]),
        ("load (kN)\n1.5\n\n2\n", [1.5, 2]),
        ("# time (s)  load (kN)\n0 1.5\n1 2\n", [1.5, 2]),
        ("x;load\n1;1,250\n", [1.25]),
        ("x;load\n0,5;1.250\n", [1250]),
        ("x;load\n0.5;1.250\n", [1.25]),
        ('lanes,load\n"1,2",1.250\n', [1.25]),
        ("Rate,100\nGain,2\ntime,load\n0,7\n", [7]),
        ("load,x\n", []),
    ],
)
def test_the_rest_of_a_file_settles_what_one_line_cannot(saved, content, values):
    assert read_table(saved(content), ["load"]).numbers("load").tolist() == values


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("x;load\n1;1.250\n", 'line 2: "load" is "1.250", which could be 1.25 or 1250'),
        ("x\tload\n1\t1,250\n", "could be 1250 or 1.25"),
        ("time;load\n10.30;1,250\n", "could be 1250 or 1.25"),
        ("x;load\n1;1,5\n2;2.5\n", "line 3.*one decimal mark"),
        ("x,load\n1,2\n2,2,5\n", "line 3 has 3 cells"),
        ("x,load\n1,2,5\n2,2,5\n", "line 2 has 3 cells"),
        ("x load y\n1 2 3\n4 5 6\n7 8\n", "line 4 has 2 cells"),
        ('x,load\n"a,1\nb,2\n', "line 2 has a quotation mark"),
        ("x,load\n\n1,\n", 'line 3: "load" has no number'),
        ("x,load\n1,inf\n", "not a number"),
        ("x,load\n1,1e999\n", "too large"),
        ("x,load\n1,True\n", "not a number"),
        ("x,laod\n1,2\n", 'Did you mean "laod"'),
        ("load (kN),load (kip)\n1,2\n", "could both be"),
        ("1,2\n3,4\n", "no row of column names"),
        ("", "is empty"),
        ("x,load\na,1\nb,2\nTotal,3\n", "line 4 .* a sum"),
        ("x,load\nМост,1\n".encode("cp1251"), "code page"),
        (b"\xd0\xcf\x11\xe0\0\0", "old or password-protected"),
        (b"PK\x03\x04 cut short", "damaged"),
        ("x,load\n" + "1,2\n" * 20000 + "1,2\x005\n", "line 20002 holds bytes"),
    ],
    ids=lambda value: str(value)[:24].encode("unicode_escape").decode(),
)
def test_a_doubtful_file_is_refused_with_its_cause(saved, content, cause):
    with pytest.raises(InputError, match=f"table.csv: .*{cause}"):
        read_table(saved(content), ["load"]).numbers("load")


def test_a_unit_in_the_heading_or_the_cell_overrules_the_units_of_the_case(saved):
    sheet = read_table(saved("a (kN),b,c [ft],d,e (mm/m),f (µε)\n4.4482216152605,25.4,2,3 ft,1,5\n"))
    metric = SYSTEMS["N-mm"]
    assert sheet.names == list("abcdef")
    assert sheet.numbers("a", FORCE, metric) == pytest.approx([1])
    assert [sheet.numbers(name, LENGTH, metric)[0] for name in "bcd"] == pytest.approx([1, 24, 36])
    assert [sheet.numbers(name, STRAIN)[0] for name in "ef"] == pytest.approx([1000, 5])
    with pytest.raises(InputError, match="not the unit of a length"):
        sheet.numbers("a", LENGTH, metric)
    with pytest.raises(InputError, match="has no unit"):
        sheet.numbers("b", LENGTH)


def test_blank_and_bad_cells_pass_only_when_asked_for(saved):
    sheet = read_table(saved("a,b\n1,n/a\n2,oops\n3,4\n"))
    np.testing.assert_array_equal(sheet.numbers("b", blank=True, bad=True), [np.nan, np.nan, 4])
    with pytest.raises(InputError, match="line 3"):
        sheet.numbers("b", blank=True)


def test_our_own_output_reads_back(tmp_path):
    write_csv(
        tmp_path / "out.csv", ["=name", "mx (kip-in/in)"], [["-1+2", -1.5e-12], ["a,\nb", float("nan")]]
    )
    sheet = read_table(tmp_path / "out.csv")
    assert sheet.text("=name") == ["-1+2", "a,\nb"]
    np.testing.assert_array_equal(sheet.numbers("mx", FORCE, blank=True), [-1.5e-12, np.nan])


def test_an_accent_far_down_a_windows_file_is_read(saved):
    file = saved(("name,x\n" + "a,1\n" * 30000 + "é,2\n").encode("cp1252"))
    assert read_table(file).text("name")[-1] == "é"


def test_memory_does_not_grow_with_the_length_of_a_streamed_file(saved):
    def peak(rows):
        file = saved("a,b\n" + "1.5,2\n" * rows)
        tracemalloc.start()
        assert sum(chunk.numbers("b").sum() for chunk in read_chunks(file, rows=5000)) == 2 * rows
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(10)
    assert peak(150_000) < 1.2 * peak(15_000)


def workbook(folder, sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


ROWS = [
    ["Test 4"],
    [],
    [None, "Name", "Load (kN)", "x"],
    [None, "Brücke", 1.5, "10"],
    [None, "007", -2250.25, 20],
]


def test_a_workbook_reads_like_the_clean_file(tmp_path):
    file = workbook(tmp_path, {"Notes": [["Read me"], ["first"]], "Data": ROWS})
    assert_clean(read_table(file, ["load"]))
    assert [chunk.lines.tolist() for chunk in read_chunks(file, ["load"], rows=1)] == [[4], [5]]


def test_two_sheets_that_fit_are_not_chosen_between(tmp_path):
    with pytest.raises(InputError, match='"May" and "June"'):
        read_table(workbook(tmp_path, {"May": ROWS, "June": ROWS}), ["load"])


def test_a_workbook_without_openpyxl_says_what_to_install(tmp_path, monkeypatch):
    file = workbook(tmp_path, {"Data": ROWS})
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match="pip install openpyxl"):
        read_table(file)


@settings(max_examples=120, deadline=None, derandomize=True)
@given(
    rows=st.lists(
        st.tuples(st.text('ab ,;"\né1', max_size=6).map(str.strip), st.integers(-(10**8), 10**8)),
        min_size=1,
        max_size=8,
    ),
    dialect=st.sampled_from([",.", ";,", ";.", "\t.", "\t,", ",,", "|."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n"]),
    chunk=st.integers(1, 9),
)
def test_any_table_survives_any_dialect_and_chunk_size(saved, rows, dialect, encoding, ending, chunk):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=dialect[0], lineterminator=ending)
    writer.writerows([("name", "load"), *((a, f"{b / 100:.2f}".replace(".", dialect[1])) for a, b in rows)])
    chunks = list(read_chunks(saved(text.getvalue().encode(encoding)), ["name", "load"], chunk))
    assert [name for sheet in chunks for name in sheet.text("name")] == [a for a, _ in rows]
    assert [load for sheet in chunks for load in sheet.numbers("load")] == [b / 100 for _, b in rows]
    lines = 2 + np.cumsum([0, *(1 + name.count("\n") for name, _ in rows[:-1])])
    assert [line for sheet in chunks for line in sheet.lines] == lines.tolist()


@settings(max_examples=250, deadline=None, derandomize=True)
@given(st.text('a1.,;\t "\n\r(e-)\0é', max_size=40).map(str.encode) | st.binary(max_size=30))
def test_any_bytes_give_a_table_or_a_message(saved, content):
    try:
        sheet = read_table(saved(content), ["a"])
        for name in sheet.names:
            assert len(sheet.text(name)) == len(sheet.numbers(name, blank=True, bad=True)) == len(sheet)
    except InputError:
        pass
