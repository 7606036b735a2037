import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from taudelta.errors import DataError
from taudelta.tables import reader
from taudelta.tables.reader import open_table

pytestmark = pytest.mark.filterwarnings("ignore:text read as Windows-1252")

CLEAN = "T [°C],p [kPa],note\n25.5,1013.25,é\n-10,250.5,b\n"
EXPECTED = [[298.65, 1013250], [263.15, 250500]]


@pytest.fixture
def read(tmp_path):
    """The SI values of the columns with units, row by row, and the faults by line."""

    def read_table(content, **options):
        path = tmp_path / "table.csv"
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with open_table(path, **options) as table:
            wanted = [(c, c.resolve()[1]) for c in table.columns if c.name]
            chunks = list(table.chunks(wanted))
        rows = [row for chunk in chunks for row in zip(*chunk.values.values(), strict=True)]
        faults = {
            chunk.lines[at]: text for chunk in chunks for (at, _), text in chunk.faults.items()
        }
        return np.array(rows), faults

    return read_table


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"sheet {number}")
        for row in rows:
            sheet.append(row)
    return book


SAVED = {
    **{codec: CLEAN.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "mixed encodings": CLEAN.encode().replace("é".encode(), b"\xe9"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "upper case": CLEAN.upper(),
    "lower case": CLEAN.lower(),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": "T [°C]   p [kPa]\n 25.5  1013.25\n-10 250.5\n",
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted commas": 'T [°C],p [kPa]\n"25,5", "1013,25"\n-10,"250,5"\n',
    "thousands points": "T [°C];p [kPa]\n25,5;1.013,25\n-10;250,5\n",
    "thousands commas": 'T [°C],p [kPa]\n25.5,"1,013.25"\n-10,250.5\n',
    "thousands spaces": "T [°C];p [kPa]\n25,5;1\u202f013,25\n−10;250,5\n",
    "exponents": "T [°C],p [kPa]\n2.55E+01,1.01325D3\n-1e1,２５０.５\n",
    "sep line": "sep=!\n" + CLEAN.replace(",", "!"),
    "title": "T, p, rho; of 3 runs (2024)\nTemperature,20\n\n" + CLEAN,
    "comments": "# run 1\n# " + CLEAN.replace("\n-", "\n# a remark\n-"),
    "empty rows and columns": ",,,\n,T [°C],p [kPa],\n,,,\n,25.5,1013.25\n  \n,-10,250.5,,\n",
    "header again": CLEAN.replace("\n-", "\n" + CLEAN.splitlines()[0] + "\n-"),
    "row of units": "Temperature\tPressure\n(°C)\t(kPa)\n\n25.5\t1013.25\n-10\t250.5\n",
    "bare row of units": "T,p\ndegC,kPa\n25.5,1013.25\n-10,250.5\n",
    "workbook": workbook(
        [["Notes"]],
        [["Title"], [], [None, "T (°C)", "p/kPa"], [1, 25.5, "1013,25"], [2, -10, 250.5]],
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_reads_like_the_clean_one(read, form):
    values, faults = read(SAVED[form])
    np.testing.assert_allclose(values, EXPECTED, rtol=1e-14)
    assert faults == {}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("T [K];p [Pa]\n300;101.325\n", r"line 2, 'p \[Pa\]': '101.325' is ambiguous.*--decimal"),
        ("T [K];p [Pa]\n300;101,325\n", "ambiguous"),
        ('T [K],p [Pa]\n300.5,"101,325"\n', "ambiguous"),
        ("T [K];p [Pa]\n300,5;101.325\n", "ambiguous"),
        (CLEAN + "T [K],p [MPa]\n300,1\n", "line 4 starts another table"),
        (CLEAN + "(K),(MPa)\n300,1\n", "line 4 starts another table"),
        (CLEAN.replace("é", '"open'), "line 2 opens a quote"),
        (CLEAN.replace("é", "образец").encode("cp1251"), "line 2 .* --encoding"),
        (CLEAN.encode("utf-16")[:-1], "not in the encoding"),
        ("300,1\n310,2\n", "no header row.*'300,1'"),
        ("", "empty"),
        (b"PK\x03\x04 broken", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0", "old or encrypted workbook"),
    ],
)
def test_what_cannot_be_read_for_sure_names_the_cause(read, content, message):
    with pytest.raises(DataError, match=f"table.csv: .*{message}"):
        read(content)


def test_options_settle_ambiguities(read):
    text = "T [K];p [Pa];образец\n300;101.325\n".encode("cp1251")
    assert read(text, decimal="comma", encoding="cp1251")[0].tolist() == [[300, 101325]]
    assert read(text, decimal="point", encoding="cp1251")[0].tolist() == [[300, 101.325]]
    with pytest.raises(DataError, match="decimal mark given"):
        read(CLEAN, decimal="comma")


def test_other_cells_show_what_a_mark_means(read):
    values, _ = read("T [K];p [Pa]\n300,125;101.325\n310;2.000,5\n")
    assert values.tolist() == [[300.125, 101325], [310, 2000.5]]


@pytest.mark.parametrize(
    "cell", ["1_0", "inf", "1e999", "10³", "(5)", "5-", "5 bar", "5%", "#REF!"]
)
def test_a_cell_that_is_no_plain_number_is_a_fault_of_its_row(read, cell):
    values, faults = read(f"T [K],p [bar]\n300,1\n310,{cell}\n")
    np.testing.assert_equal(values, [[300, 1e5], [310, np.nan]])
    assert faults == {3: f"{cell!r} in column 'p [bar]' is not a number"}


def test_decimal_commas_outside_quotes_are_a_fault(read):
    assert "4 cells" in read("T [K],p [bar]\n300,5,1,5\n")[1][2]


def test_a_percentage_in_a_workbook_means_what_it_shows(read):
    book = workbook([["T [K]", "Q [%]"], [300, 0.5], [300, 50], [300, "50%"]])
    book.active["B2"].number_format = "0%"
    assert read(book)[0][:, 1].tolist() == [0.5] * 3


def test_a_second_sheet_of_data_is_not_passed_over_silently(read):
    book = workbook([["T/K", "p/Pa"], [1, 2]], [["T/K", "p/Pa"], [3, 4]])
    with pytest.warns(UserWarning, match="not 'sheet 1'"):
        assert read(book)[0].tolist() == [[1, 2]]
    assert read(book, sheet="Sheet 1")[0].tolist() == [[3, 4]]
    with pytest.raises(DataError, match="choose from 'sheet 0'"):
        read(book, sheet="other")


def test_rows_and_lines_carry_over_chunks(read, monkeypatch):
    monkeypatch.setattr(reader, "CHUNK_ROWS", 7)
    rows = "".join(f"{n},{n}\n" for n in range(2000))
    with pytest.warns(UserWarning, match="Windows-1252"):
        values, faults = read(f"T/K,p/Pa\n{rows}5,é\n".encode("cp1252"))
    assert values[:-1, 0].tolist() == list(range(2000))
    assert faults == {2002: "'é' in column 'p/Pa' is not a number"}


@given(
    st.integers(0, len(CLEAN)),
    st.binary(max_size=4) | st.text('",;\n[]() #', max_size=4).map(str.encode),
)
def test_a_damaged_file_is_read_or_refused(read, position, damage):
    data = CLEAN.encode()
    try:
        values, _ = read(data[:position] + damage + data[position:])
    except DataError:
        return
    assert not np.isinf(values).any()
