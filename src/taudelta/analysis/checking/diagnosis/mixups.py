"""Slips in reading a table rather than in typing a number: columns, signs and conventions."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations

from taudelta.analysis.checking.diagnosis.suspect import ONE_NUMBER, Edits, Suspect
from taudelta.definition import FluidDefinition

_BELL = ("eta", "beta", "gamma", "epsilon")
_USUAL, _UNUSUAL = 4.0, 7.0


def mixups(definition: FluidDefinition) -> Iterator[Suspect]:
    """The suspects may be empty of edits, or invalid."""
    yield from _column_mixups(definition)
    yield from _row_mixups(definition)
    yield from _doubled_rows(definition)
    yield from _convention_mixups(definition)


def _column_mixups(definition: FluidDefinition) -> Iterator[Suspect]:
    everywhere = range(len(definition.residual))
    for order in permutations(_BELL):
        moves = {key: source for key, source in zip(_BELL, order, strict=True) if key != source}
        if all(moves[source] == key for key, source in moves.items()):
            pairs = [f"{a} and {b}" for a, b in combinations(_BELL, 2) if moves.get(a) == b]
            message = f"the columns {', and also '.join(pairs)} are swapped; swap them back"
        else:
            steps = ", ".join(f"{source} to {key}" for key, source in moves.items())
            message = f"the Gaussian columns are in another order; rename {steps}"
        cost = _USUAL if len(moves) == 2 else _UNUSUAL
        yield Suspect(message, _moved(definition, everywhere, moves), cost)
    for a, b in (("t", "d"), ("d", "l"), ("t", "l")):
        message = f"the columns {a} and {b} are swapped; swap them back"
        yield Suspect(message, _moved(definition, everywhere, {a: b, b: a}), _UNUSUAL)
    for keys in (("eta", "beta"), ("eta",), ("beta",), ("g",)):
        edits: Edits = {
            ("residual", index, key): -value
            for index, term in enumerate(definition.residual)
            for key in keys
            if (value := getattr(term, key, 0)) < 0
        }
        message = (
            f"the paper's {' and '.join(keys)} include the formula's minus sign; "
            "write them without it"
        )
        if len(edits) > 1:
            yield Suspect(message, edits, _USUAL)


def _row_mixups(definition: FluidDefinition) -> Iterator[Suspect]:
    for index in range(len(definition.residual)):
        for a, b in (*combinations(("t", "d", "l"), 2), *combinations(_BELL, 2)):
            message = f"{a} and {b} of residual term {index + 1} are swapped; swap them back"
            yield Suspect(message, _moved(definition, [index], {a: b, b: a}), ONE_NUMBER + 4)


def doubled_terms(definition: FluidDefinition) -> Iterator[tuple[str, int, int]]:
    """The block and the places of each two terms that are identical."""
    for block in ("ideal", "residual"):
        first: dict[object, int] = {}
        for index, term in enumerate(getattr(definition, block)):
            if first.setdefault(term, index) != index:
                yield block, first[term], index


def _doubled_rows(definition: FluidDefinition) -> Iterator[Suspect]:
    for block, first, second in doubled_terms(definition):
        terms = getattr(definition, block)
        for key in {"n", "c"} & type(terms[second]).model_fields.keys():
            message = f"{block} terms {first + 1} and {second + 1} are identical; delete one"
            yield Suspect(message, {(block, second, key): 0.0}, 0.0)


def _moved(definition: FluidDefinition, rows: Sequence[int], moves: dict[str, str]) -> Edits:
    """In each row that has all the keys, each takes the value of its source."""
    terms = {index: dict(definition.residual[index]) for index in rows}
    return {
        ("residual", index, key): term[source]
        for index, term in terms.items()
        if term.keys() >= moves.keys()
        for key, source in moves.items()
        if term[key] != term[source]
    }


def _convention_mixups(definition: FluidDefinition) -> Iterator[Suspect]:
    reducing, ideal = definition.reducing, [dict(term) for term in definition.ideal]
    thetas: Edits = {
        ("ideal", index, "theta"): float(f"{term['theta'] * reducing.T:.14g}")
        for index, term in enumerate(ideal)
        if "theta" in term
    }
    message = f"the ideal terms' theta are reduced; multiply each by {reducing.T:.10g} to give K"
    yield Suspect(message, thetas, _USUAL)

    rho = reducing.rho_molar / definition.molar_mass
    message = f"reducing.rho_molar is in kg/m³; in mol/m³ it is {rho:.15g}"
    yield Suspect(message, {("reducing", "rho_molar"): rho}, _USUAL)

    for index, term in enumerate(ideal):
        if term["type"] == "cp0_constant":
            message = (
                f"c of ideal term {index + 1} (ideal[{index}].c) is {term['c']:.15g} and should be "
                f"{term['c'] + 1:.15g}: the terms are those of cp0/R, which is cv0/R + 1"
            )
            yield Suspect(message, {("ideal", index, "c"): term["c"] + 1}, _USUAL)
        if term["type"] == "integration_constants":
            edits: Edits = {("ideal", index, "a1"): term["a2"], ("ideal", index, "a2"): term["a1"]}
            yield Suspect("the integration constants a1 and a2 are swapped", edits, _UNUSUAL)
