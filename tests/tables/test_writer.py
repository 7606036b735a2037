import csv
import re

import numpy as np
import openpyxl
import pytest

from taudelta.errors import DataError, TaudeltaError
from taudelta.tables.writer import Columns, Dialect, write_table

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@A1", " =1", "\t=1"]


def test_text_does_not_become_a_formula_in_csv(tmp_path):
    with write_table(tmp_path / "out.csv") as write:
        write([FORMULAS, ["-5.5", "-1,5", "-", "a\r=1", -2.5, float("nan")]])
    with (tmp_path / "out.csv").open(newline="") as file:
        rows = list(csv.reader(file))
    assert rows == [[f"'{text}" for text in FORMULAS], ["-5.5", "-1,5", "-", "a\n=1", "-2.5", ""]]


def test_text_does_not_become_a_formula_in_a_workbook(tmp_path):
    with write_table(tmp_path / "out.xlsx") as write:
        write([FORMULAS, ["#REF!", "a\x00b", 2.5, float("nan"), float("inf")]])
    first, second = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in first] == [(text, "s") for text in FORMULAS]
    assert [cell.value for cell in second] == ["#REF!", "a b", 2.5, None, "inf", None]


def test_a_dialect(tmp_path):
    with write_table(tmp_path / "out.csv", dialect=Dialect(";", ",", bom=True)) as write:
        write([["T [°C]", "a;b"], [1.5, "1.5"]])
    assert (tmp_path / "out.csv").read_bytes() == '\ufeffT [°C];"a;b"\n1,5;1.5\n'.encode()


def test_the_terminal_gets_aligned_numbers_and_no_control_codes(capsys):
    with write_table(None) as write:
        write([["p [bar]", "note"], [1.25, "\x1b[2J"], [100.0, "b"]])
    assert capsys.readouterr().out.splitlines() == [
        "     p  note", "   bar", "------  ----", "  1.25   [2J", "100     b",
    ]  # fmt: skip


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_failure_leaves_the_old_file(tmp_path, name):
    (tmp_path / name).write_text("old")
    with pytest.raises(TaudeltaError, match="exists"), write_table(tmp_path / name):
        pass
    with pytest.raises(DataError), write_table(tmp_path / name, overwrite=True) as write:
        write([["a"]])
        raise DataError("stop")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


@pytest.mark.parametrize("dialect", [Dialect(), Dialect(";", ","), Dialect(",", ",")])
def test_columns_are_written_as_their_rows_would_be(dialect, tmp_path):
    numbers = np.append(
        np.round(np.geomspace(1e-7, 1e17, 60), 3), [0, -1.5, np.nan, np.inf, 0.1 + 0.2]
    )
    texts = [
        "a",
        "-1.5",
        "-x",
        "=1+1",
        " +2",
        'say "so"',
        "a,b;c",
        "é",
        "two\nlines",
        "",
        "@",
        "-1e3",
    ]
    for name, cells in (
        ("plain", ["-2.5"] * 65),
        *((index, [text] * 65) for index, text in enumerate(texts)),
    ):
        table, files = Columns([cells, numbers]), []
        for rows in (table, list(table)):
            files.append(tmp_path / f"{name}-{len(files)}.csv")
            with write_table(files[-1], dialect=dialect) as write:
                write(rows)
        bulk, plain = (re.findall(r"\d+[.,]\d+|.", file.read_text("utf-8"), re.S) for file in files)
        assert [cell[:14] for cell in bulk] == [cell[:14] for cell in plain], cells[0]
