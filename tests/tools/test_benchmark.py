import numpy as np

import taudelta as td
from tools.benchmarks import blends, transport
from tools.benchmarks import pure as benchmark


def test_the_benchmark_runs_and_its_answers_agree(capsys):
    assert (
        benchmark.main(["arrays", "scalars", "--states", "200", "--fluids", "R1233zd(E)", "CO2"])
        == 0
    )
    assert "0 of 3,200 answers differ" in capsys.readouterr().out


def test_the_benchmark_notices_a_wrong_answer():
    fluid = td.load("R32")
    inputs = benchmark.seeded_inputs(fluid, "p,h", 50)
    wrong = np.array(benchmark.ours(fluid, inputs))
    wrong[0, 7] *= 1.00001
    assert benchmark.disagreements(fluid, inputs, wrong, benchmark.by_props_si("R32", inputs)) == 1


def test_the_blends_benchmark_runs_and_its_answers_agree(capsys):
    assert blends.main(["--states", "40", "--blends", "R454B", "--budget", "0.05"]) == 0
    assert "bubble and dew" in capsys.readouterr().out


def test_the_transport_benchmark_runs_and_its_answers_agree(capsys):
    assert transport.main(["--states", "50"]) == 0
    assert "one state" in capsys.readouterr().out
