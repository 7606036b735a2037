"""A paper's table, pasted, gives the library's own terms or a question."""

import json
import re

import pytest

import taudelta as td
from paths import INPUTS, PAPERS, needs_papers
from taudelta.formats import native
from taudelta.formats.pasted import read_table

TABLE = (INPUTS / "pasted-coefficients.txt").read_text("utf-8")
BUDIARTO = "i,d,t,eta,epsilon,l,beta,gamma,skip,n"


def terms_of(fluid):
    return native.to_data(td.load(fluid).definition.residual)


def grouped(text):
    """As AIP prints decimals: in threes, unless there are at most four."""
    return re.sub(r"(?<=\.)\d{5,}", lambda m: " ".join(re.findall("...?|.", m[0])), text)


def reordered(text):
    rows = [line.split("\t") for line in text.splitlines()]
    return "\n".join("\t".join(row[k] for k in (3, 2, 8, 5, 4, 6, 7, 1)) for row in rows)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text,
        lambda text: text.replace("-", "−").replace("\n", "\r\n"),
        lambda text: re.sub("\t+", " ", text),
        lambda text: re.sub("\t+", "\t", text),
        lambda text: re.sub("\t+", " ", text).replace("_i", " i").replace("-", "– "),
        lambda text: re.sub("\t(?=\t|\n)", "\t–", text).replace("\t", "  "),
        lambda text: text.replace(".", ",").replace("\t", ";"),
        lambda text: text.replace("\t", ","),
        lambda text: "".join(f"| {line.replace(chr(9), ' | ')} |\n" for line in text.splitlines()),
        lambda text: text.replace("n_i", "N_k").replace("e_i", "p").replace("η_i", "α"),
        lambda text: text.replace("0.04394257", "4.394257×10⁻²").replace(
            "1061.4", "10614. x 10^-1"
        ),
        lambda text: f"TABLE V. Coefficients.\n\n{text}\na A footnote.",
        grouped,
        lambda text: re.sub(
            "\t+", " ", grouped(text).replace("0.043 942 57\t1.0", "0.043 942 570\t1.0")
        ),
        reordered,
    ],
)
def test_typography(change):
    assert read_table(change(TABLE), "t").terms == terms_of("R1233zd(E)@akasaka-2022")


def test_digits_grouped_from_the_right_and_a_factor_in_the_exponential():
    text = """i n t d e g η β γ ε
    1 – 0.49 787 364 754 0.77 1
    2 – 0.973 1.21 1 2 1.236 548
    3 – 0.034 6.61 575 2 3 1.483
    4 – 0.26 3.2664 1 5.10 245 0 1 – 0.31 662
    """
    expected = [terms_of("R1130(E)@huber-2025")[k] for k in (4, 7, 9, 11)]
    assert read_table(text, "t").terms == expected


@pytest.mark.parametrize(
    ("text", "question"),
    [
        (TABLE.replace("γ_i", "μ_i"), "what do the columns μ_i stand for"),
        (TABLE.replace("β_i", "η_i"), "which of the columns"),
        (TABLE.partition("\n")[2], "what are the columns of line 1"),
        (TABLE.replace("5\t0.2372427\t0.49\t3\t\t\t\t\t\n", ""), "where is term 5"),
        (TABLE.replace("\t0.8834", "\t"), "which term is line 12"),
        (TABLE.replace("1.062919", "1.O62919"), "which term is line 3"),
        (TABLE.replace("\t", ""), "run together"),
        ("n t d l\n0.123 456 789 0.5 1 2\n0.055 158 6 1 4", "does line 3 mean"),
        ("nothing", "0 rows"),
    ],
)
def test_questions(text, question):
    with pytest.raises(td.DataError, match=question):
        read_table(text, "t")


def from_paper(file, start, end):
    text = (PAPERS / file).read_text("utf-8")
    return text[text.index(start) :].partition(end)[0]


@needs_papers
@pytest.mark.parametrize(
    ("fluid", "place", "columns"),
    [
        ("R1233zd(E)@akasaka-2022", ("akasaka-2022-R1233zdE.txt", "TABLE V.", "3.3. Comp"), None),
        ("R1224yd(Z)@akasaka-2023", ("akasaka-2023-R1224ydZ.txt", "Table 4 Coe", "5 Comp"), None),
        ("R1234ze(E)@mclinden-2010", ("mclinden-2010-R1234zeE.txt", "Table 1. P", "Table 2"), None),
        (
            "R1233zd(E)@budiarto-2022",
            ("budiarto-2022-R1233zdE.txt", "Table 5. Co", "###"),
            BUDIARTO,
        ),
        ("R1130(E)@huber-2025", ("READINGS.md", "| i | n | t |", "Rows 12"), None),
    ],
)
def test_the_papers(fluid, place, columns):
    assert read_table(from_paper(*place), "t", columns).terms == terms_of(fluid)


@needs_papers
def test_the_papers_that_get_a_question():
    with pytest.raises(td.DataError, match="theta_i, mu_i, varphi_i"):
        read_table(from_paper("budiarto-2022-R1233zdE.txt", "Table 5. Co", "###"), "t")
    with pytest.raises(td.DataError, match="run together"):
        read_table(from_paper("huber-2025-R1130E.txt", "Table 3. Param", "\n"), "t")


def test_the_command_shows_what_it_read(run, tmp_path):
    (tmp_path / "t.txt").write_text(TABLE, encoding="utf-16")
    result = run("new", "X", "--table", tmp_path / "t.txt", "-o", tmp_path / "x.json")
    rows = [line.split() for line in result.out.splitlines()]
    assert ["6", "exponential", "-1.9403", "1.958", "1", "2"] in rows
    written = json.loads((tmp_path / "x.json").read_text("utf-8"))
    assert written["residual"] == terms_of("R1233zd(E)@akasaka-2022")
    path = td.new_fluid("X", tmp_path / "y.json", like="R1233zd(E)", table=tmp_path / "t.txt")
    assert terms_of(path) == written["residual"]


def test_decimal_commas_are_read_only_where_they_are_sure():
    table = "n;t;d\n0,0551;1,028;4\n−1,94;0,226;1\n"
    terms = read_table(table, "t.txt").terms
    assert [(term["n"], term["t"]) for term in terms] == [(0.0551, 1.028), (-1.94, 0.226)]
    with pytest.raises(ValueError, match="1,028"):
        read_table("n;t;d\n0.0551;1,028;4\n-1.94;0.226;1\n", "t.txt")
