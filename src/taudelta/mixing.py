"""From components, fractions and sources of parameters to a blend."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from taudelta._text import printable
from taudelta.blend import Blend
from taudelta.definition.blend import BlendDefinition, Component, DepartureFunction, Pair
from taudelta.errors import FluidFileError
from taudelta.families import MAX_COMPONENTS
from taudelta.fluid import Fluid
from taudelta.formats.mixing.parameters import Parameters
from taudelta.library.pairs import function_of, identity_of, library_parameters, pairs_among

ESTIMATE = (
    "the Lorentz-Berthelot rule, which typically misses bubble pressures by 6 to 13 %, and at "
    "times by 40 %"
)


def assemble(
    recipe: BlendDefinition,
    origin: str,
    fluids: Sequence[Fluid],
    given: Sequence[Parameters],
    estimate: bool,
    extrapolate: bool,
) -> Blend:
    """`fluids` are the recipe's components. `given` outranks its pairs and the library's."""
    fluids, amounts, inherited = _flattened(recipe, origin, fluids)
    sources = [*given, Parameters.of(recipe, origin), *inherited, library_parameters()]
    present = [fluid for fluid, amount in zip(fluids, amounts, strict=True) if amount]
    identities = [identity_of(fluid.definition) for fluid in present]
    _require_used(fluids, [each for each in sources[: len(given) + 1] if len(each.pairs) == 1])
    offers = [(source, pairs_among(identities, source)) for source in sources]
    pairs, missing = [], []
    functions: dict[str, DepartureFunction] = {}
    for i, j in combinations(range(len(present)), 2):
        names = present[i].name, present[j].name
        source, pair = next(
            ((s, found[i, j]) for s, found in offers if (i, j) in found), (None, None)
        )
        if source is None or pair is None:
            missing.append("/".join(names))
            pairs.append(Pair(fluids=names, source=ESTIMATE, estimated=True))
            continue
        departure = _enlist(function_of(pair, source, sources), functions) if pair.F else None
        credit = pair.source or source.origin
        changes = {"fluids": names, "ids": None, "departure": departure, "source": credit}
        pairs.append(pair.model_copy(update=changes))
    if missing and not estimate:
        raise FluidFileError(
            f"{origin}: no parameters are known for {printable(' or '.join(missing))}; give a file "
            "that has them with pairs= (--pairs), or accept an estimate with estimate=True "
            f"(--estimate): {ESTIMATE}"
        )
    components = [
        Component.model_construct(fluid=fluid.definition, fraction=amount)
        for fluid, amount in zip(fluids, amounts, strict=True)
    ]
    whole: dict[str, Any] = {
        "components": components,
        "pairs": pairs,
        "departure_functions": functions.values(),
    }
    definition = recipe.model_copy(update={key: tuple(value) for key, value in whole.items()})
    return Blend(definition, tuple(fluids), extrapolate)


def _flattened(
    recipe: BlendDefinition, origin: str, fluids: Sequence[Fluid]
) -> tuple[list[Fluid], list[float], list[Parameters]]:
    """A blend among the components gives its own, and its pairs."""
    amounts: dict[Fluid, float] = {}
    for (a, first), (b, second) in combinations(zip(recipe.components, fluids, strict=True), 2):
        if first == second:
            raise _doubled(origin, a.label, b.label)
    for component, fluid in zip(recipe.components, fluids, strict=True):
        shares = fluid.mass_fractions if recipe.by == "mass" else fluid.mole_fractions
        for part, share in zip(fluid.components, shares.tolist(), strict=True):
            amounts[part] = amounts.get(part, 0.0) + share * component.fraction
    if len(amounts) > MAX_COMPONENTS:
        raise FluidFileError(
            f"{origin} has {len(amounts)} components; the limit is {MAX_COMPONENTS}"
        )
    identities = {fluid: identity_of(fluid.definition) for fluid in amounts}
    for first, second in combinations(amounts, 2):
        if first.name == second.name or identities[first].is_same(identities[second]):
            raise _doubled(origin, first.id, second.id)
    inherited = [Parameters.of(each.blend, each.name) for each in fluids if isinstance(each, Blend)]
    return list(amounts), list(amounts.values()), inherited


def _doubled(origin: str, first: str, second: str) -> FluidFileError:
    return FluidFileError(
        printable(f"{origin}: {first} and {second} are the same substance; ")
        + "list it once, with the sum of the two fractions"
    )


def _require_used(fluids: Sequence[Fluid], sources: Sequence[Parameters]) -> None:
    """A single pair that was written for this blend must be one of its pairs."""
    identities = [identity_of(fluid.definition) for fluid in fluids] if sources else []
    for source in sources:
        if not pairs_among(identities, source):
            raise FluidFileError(
                printable(
                    f"{source.origin}: the pair {'/'.join(source.pairs[0].fluids)} is not among "
                    f"the components, {', '.join(fluid.name for fluid in fluids)}; check its names"
                )
            )


def _enlist(function: DepartureFunction, functions: dict[str, DepartureFunction]) -> str:
    """The function's name in the blend. Two files may have different ones of the same name."""
    name = function.name
    while name in functions and functions[name].terms != function.terms:
        name += "'"
    functions[name] = function.model_copy(update={"name": name})
    return name
