import pytest

from paths import ROOT


@pytest.mark.parametrize(("suffix", "start"), [("PNG", b"\x89PNG"), ("pdf", b"%PDF")])
def test_the_name_picks_the_format(run, tmp_path, suffix, start):
    result = run("plot", "R32", "virial", "-o", path := tmp_path / f"out.{suffix}")
    assert (result.code, result.out) == (0, "")
    assert path.read_bytes().startswith(start)


def test_a_cycle_and_a_second_fluid_are_drawn(run, tmp_path):
    cycle, path = ROOT / "examples" / "cycle.csv", tmp_path / "out.svg"
    result = run("plot", "R134a", "T-s", "--cycle", cycle, "--against", "R1234yf", "-o", path)
    assert result.code == 0
    drawing = path.read_text(encoding="utf-8")
    assert "R1234yf" in drawing
    assert "<!-- 4 -->" in drawing


def test_an_existing_file_needs_force(run, tmp_path):
    (path := tmp_path / "out.png").write_text("mine")
    assert run("plot", "R32", "virial", "-o", path).code == 2
    assert path.read_text() == "mine"
    assert run("plot", "R32", "virial", "-o", path, "--force", "--dpi", 40).code == 0
    assert path.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "name", "message"),
    [
        (["mollier"], "out.png", "choose from ph, ts"),
        (["ph"], "out.xlsx", ".png, .svg or .pdf"),
        (["ph", "--cycle", "absent.csv"], "out.png", "absent.csv"),
        (["ts", "--ylim", "50", "-20"], "out.png", "the lower first"),
    ],
)
def test_bad_input_writes_nothing(run, tmp_path, arguments, name, message):
    result = run("plot", "R32", *arguments, "-o", tmp_path / name)
    assert result.code == 2
    assert message in result.err
    assert not list(tmp_path.iterdir())
