import pickle
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import taudelta as td
from taudelta.fluid import numerics_of
from taudelta.numerics.query import Query
from tools.benchmarks.pure import PAIRS, seeded_inputs

FLUID = td.load("R32")
T = np.linspace(250.0, 400.0, 12)
EVERYTHING = [
    "T", "p", "rho", "Q", "Z", "u", "h_molar", "s", "g", "cv", "cp", "w", "joule_thomson", "n_eff",
    "isobaric_expansivity", "phase_identification_parameter", "c_sat",
]  # fmt: skip


def test_arrays_broadcast_and_equal_scalars_to_rounding():
    h = np.linspace(1e5, 5e5, 6).reshape(2, 3, 1)
    p = np.array([2e5, 2e6, 8e6, 2e7])
    states = FLUID.state(p=p, h=h)
    assert states.shape == (2, 3, 4)
    for i, j, k in np.ndindex(states.shape):
        for _ in range(2):  # The second call takes the short cut for pairs seen before.
            one = FLUID.state(h=float(h[i, j, 0]), p=float(p[k]))
            for name in EVERYTHING:
                np.testing.assert_allclose(
                    getattr(one, name), getattr(states, name)[i, j, k], 1e-11, err_msg=name
                )


@pytest.mark.parametrize(
    "form",
    [
        pd.Series(T, index=range(5, 17)),
        pd.Series(T, dtype="Float64"),
        np.repeat(T, 3)[::3],
        T[::-1].copy()[::-1],
        T.astype(">f8"),
        np.asfortranarray(T.reshape(3, 4)),
        T.astype(np.float32),
        T.astype(int),
        T.tolist(),
        np.ma.array(T),
    ],
)
def test_forms_of_input(form):
    plain = np.array(form, dtype=float)
    wanted = [FLUID.state(T=[value], p=1e5).rho[0] for value in plain.ravel()]
    assert FLUID.state(T=form, p=1e5).rho.tolist() == np.reshape(wanted, plain.shape).tolist()


@pytest.mark.parametrize(
    "gappy", [pd.Series([300, None], dtype="Int64"), np.ma.array([300, 310], mask=[0, 1])]
)
def test_missing_values_are_not_computed(gappy):
    states = FLUID.state(T=gappy, p=1e5, errors="nan")
    assert states.status.tolist() == [td.Status.OK, td.Status.INVALID_INPUT]


def test_empty_arrays():
    assert FLUID.state(T=[], p=1e5).cp.shape == (0,)


def test_a_bad_point_is_named_or_marked():
    temperatures = np.array([300, -5, 100, np.nan])
    with pytest.raises(td.StateError, match=r"T = -5 K.*above 0 K.*index 1; 3 of 4"):
        FLUID.state(T=temperatures, p=1e5)
    states = FLUID.state(T=temperatures, p=1e5, errors="nan")
    temperatures[:] = 300
    assert np.isnan(states.cp).tolist() == [False, True, True, True]
    assert [td.Status(code).name for code in states.status[:3]] == [
        "OK",
        "INVALID_INPUT",
        "BELOW_T_MIN",
    ]
    assert states.reasons[0] == ""
    assert "T_min = 136.34 K" in states.reasons[2]
    assert "finite" in states[2:].reasons[1]


def test_one_warning_a_call():
    with pytest.warns(
        td.RangeWarning, match=r"T = 600 K is above T_max = 435 K \(2 of 3"
    ) as caught:
        states = FLUID.state(T=[300, 500, 600], p=1e5)
    assert [warning.filename for warning in caught] == [__file__]
    assert states.in_range.tolist() == [True, False, False]
    assert not states.status.any()


def test_states_do_not_change():
    temperatures = T.copy()
    states = FLUID.state(T=temperatures, p=1e5)
    temperatures += 1
    assert states.T.tolist() == T.tolist()
    for name in EVERYTHING:
        with pytest.raises(ValueError, match="read-only"):
            getattr(pickle.loads(pickle.dumps(states)), name)[0] = 1
        with pytest.raises(AttributeError):
            setattr(states, name, 1)
    with pytest.raises(AttributeError):
        FLUID.molar_mass = 1


def test_to_dict_makes_a_data_frame():
    frame = pd.DataFrame(FLUID.state(T=T, p=1e5).to_dict())
    assert frame["T"].tolist() == T.tolist()
    assert frame["phase"][0] == "gas"


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"T": 300}, "exactly two"),
        ({"T": 300, "p": 1e5, "Q": 1}, "exactly two"),
        ({"T": 300, "P": 1e5}, "did you mean p"),
        ({"rho": 1, "rho_molar": 1}, "same property"),
        ({"h": 1, "u": 1}, "h,u is not solved"),
        ({"s": 1, "u": 1}, "s,u is not solved"),
        ({"T": "300", "p": 1e5}, "real number"),
        ({"T": 300j, "p": 1e5}, "real number"),
        ({"T": 10**400, "p": 1e5}, "real number"),
        ({"T": [300, 310], "p": [1, 2, 3]}, "do not broadcast"),
        ({"T": 300, "Q": 1.5}, "from 0"),
        ({"T": 400, "Q": 1}, "critical point, T = 351.255"),
        ({"p": 1, "Q": 1}, "saturation pressure is 47.99"),
        ({"p": 1e5, "h": 1e8}, "hotter than 870 K"),
        ({"T": 300, "h": 1e6}, "at this T, h lies between about"),
        ({"T": 300, "p": 1e5, "phase": "solid"}, "phase must be"),
        ({"T": 300, "Q": 1, "phase": "gas"}, "leave out phase"),
        ({"T": 300, "p": 1e5, "errors": "ignore"}, "errors must be"),
    ],
)
def test_bad_inputs_name_their_cause(inputs, message):
    FLUID.state(T=300, p=1e5)
    with pytest.raises(td.StateError, match=message):
        FLUID.state(**inputs)


@pytest.mark.parametrize("name", ["R32", "Water", "R407C", "R454B"])
@pytest.mark.parametrize("pair", PAIRS)
def test_an_answer_is_the_same_wherever_it_stands(name, pair):
    fluid = td.load(name)
    inputs = seeded_inputs(fluid, pair, 700)
    next(iter(inputs.values()))[::50] = np.nan
    order, names = np.random.default_rng(0).permutation(700)[:333], ["T", "p", "rho", "Q", "h", "s"]
    whole = fluid.state(**inputs, errors="nan")[order]
    shuffled = fluid.state(**{key: column[order] for key, column in inputs.items()}, errors="nan")
    np.testing.assert_equal(shuffled.to_dict(names), whole.to_dict(names))
    for index in range(40):
        one = fluid.state(**{k: float(v[order[index]]) for k, v in inputs.items()}, errors="nan")
        assert one.status == whole.status[index]
        np.testing.assert_allclose([one.T, one.rho], [whole.T[index], whole.rho[index]], 1e-11)


@pytest.mark.parametrize("pair", PAIRS)
def test_nearly_all_usual_states_stay_in_the_lanes(pair, monkeypatch):
    inputs, solver = seeded_inputs(FLUID, pair, 2000), numerics_of(FLUID).solver
    FLUID.state(**inputs)
    monkeypatch.setattr(solver, "_code", SimpleNamespace(flash=lambda *arguments: 0))
    assert np.mean(numerics_of(FLUID).solve(Query(inputs)).codes != 0) < 0.02
