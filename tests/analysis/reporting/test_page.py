from html.parser import HTMLParser

import pytest

import taudelta as td
from taudelta.analysis.checking import CheckResult, Diagnosis, Finding, Slip
from taudelta.analysis.plots.kinds import KINDS
from taudelta.analysis.reporting import page as report

MARKUP = '</title><script>alert("$x^$")</script> &amp;'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.texts = [], [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture(autouse=True)
def two_plots(monkeypatch):
    monkeypatch.setattr(report, "KINDS", {kind: KINDS[kind] for kind in ("cv", "virial")})


def result_with(text):
    finding = Finding(text, "failure", text, details=(text,))
    return CheckResult(text, (finding,), Diagnosis(text, (Slip(text, {}),)))


def test_the_page_is_self_contained_and_markup_stays_text(tmp_path):
    definition = td.load("R1233zd(E)").definition
    fluid = td.load(definition.replace(name=MARKUP, notes=(MARKUP,), formula=MARKUP))
    report.write_report(fluid, result_with(MARKUP), tmp_path / "r.html")
    page = Page(tmp_path / "r.html")
    assert "script" not in page.tags
    assert sum(MARKUP in text for text in page.texts) == 10
    assert [link[:26] for link in page.links] == ["data:image/png;base64,iVBO"] * 2
    assert {"3.582753", "291.2805"} <= set(page.texts)  # The equation's own pc and boiling point.


def test_a_plot_that_cannot_be_drawn_gives_way_to_the_reason(tmp_path):
    definition = td.load("R1233zd(E)").definition
    broken = td.load(definition.replace(residual=definition.residual[:1]))
    report.write_report(broken, result_with("wrong"), tmp_path / "r.html")
    page = Page(tmp_path / "r.html")
    (reason,) = (text for text in page.texts if text.startswith("Not drawn"))
    assert "no critical point" in reason
    assert len(page.links) == 1
    assert "not found" in page.texts


def test_an_existing_file_is_kept(tmp_path):
    (path := tmp_path / "r.html").write_text("mine")
    with pytest.raises(td.TaudeltaError, match="exists"):
        report.write_report(td.load("R32"), result_with("wrong"), path)
    assert path.read_text() == "mine"
