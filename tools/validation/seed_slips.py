"""Put slips into fluid files, and count how often `check` notices and names them.

python -m tools.validation.seed_slips [KIND]

(none)     every residual coefficient, by its sign and by 1 %
typos      random typos in any number of the equation
bare       the same in files stripped of their check values
library    the same in library fluids that have no check values
pairs      two typos at once, where naming only one would mislead
"""

import argparse
import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import taudelta as td
from taudelta.analysis.checking import check
from taudelta.analysis.checking.diagnosis.search import numbers
from taudelta.analysis.checking.diagnosis.suspect import Edits, edited, is_valid, value_at
from taudelta.definition import FluidDefinition
from taudelta.formats.json_input import path_text

COLUMNS = ("cases", "moved", "exit 1", "named", "listed", "unnamed", "wrong")


class Case(NamedTuple):
    group: str
    original: FluidDefinition
    edits: Edits


def library(with_check_values: bool) -> list[FluidDefinition]:
    definitions = (td.load(name).definition for name in td.list_fluids())
    return [each for each in definitions if bool(each.check_values) == with_check_values]


def signs_and_percents(rng: random.Random) -> Iterator[Case]:
    """Each number of each residual term; the seed picks whether 1 % is added or taken off."""
    for definition in library(with_check_values=True):
        for path in numbers(definition):
            if path[0] == "residual" and (value := value_at(definition, path)):
                column = "n" if path[-1] == "n" else "others"
                for kind, factor in (("sign", -1), ("1 %", rng.choice([0.99, 1.01]))):
                    if is_valid(edited(definition, {path: value * factor})):
                        yield Case(f"{kind}, {column}", definition, {path: value * factor})


def mistyped(value: float, rng: random.Random) -> float:
    """Written apart from the diagnosis, which must not be tested with its own list of typos."""
    text = np.format_float_positional(value, trim="-")
    places = [match.start() for match in re.finditer(r"\d", text)][:8]
    i = rng.choice(places)
    j = next((place for place in places if place > i), i)
    swapped = list(text)
    swapped[i], swapped[j] = text[j], text[i]
    return rng.choice(
        [
            -value,
            float(f"{text}e{rng.choice([-1, 1])}"),
            float(f"{text[:i]}{rng.randrange(10)}{text[i + 1 :]}"),
            float("".join(swapped)),
            float(text[:i] + text[i + 1 :]) if len(places) > 1 else value,
            value * rng.choice([0.99, 1.01]),
        ]
    )


def typos(
    group: str, definitions: list[FluidDefinition], rng: random.Random, count: int = 1
) -> Iterator[Case]:
    while True:
        definition = rng.choice(definitions)
        paths = rng.sample(list(numbers(definition)), count)
        edits = {path: mistyped(value_at(definition, path), rng) for path in paths}
        is_new = all(value != value_at(definition, path) for path, value in edits.items())
        if is_new and is_valid(edited(definition, edits)):
            yield Case(group, definition, edits)


def moves_a_check_value(definition: FluidDefinition) -> bool:
    fluid = td.Fluid(definition)
    return any(
        not abs(getattr(fluid.homogeneous(**row.inputs), name) - float(text)) <= row.tolerance(name)
        for row in definition.check_values
        for name, text in row.expected.items()
    )


def outcomes(case: Case) -> list[str]:
    """named: the right term alone; listed: among several; wrong: only other terms."""
    broken = edited(case.original, case.edits)
    result = check(broken)
    found = ["cases"] + ["moved"] * moves_a_check_value(broken) + ["exit 1"] * (not result.passed)
    if "moved" in found and result.passed:
        found.append("missed")
    slips = result.diagnosis.slips if result.diagnosis else ()
    terms = {path_text(path[:2]) for path in case.edits}
    named = [{re.sub(r"(?<=\])\..*", "", path) for path in slip.mend} for slip in slips]
    if not slips:
        return found + ["unnamed"] * (not result.passed)
    if all(each <= terms for each in named):
        return [*found, "named"]
    return [*found, "listed" if any(each <= terms for each in named) else "wrong"]


def cases(kind: str, count: int, rng: random.Random) -> list[Case]:
    if kind == "coefficients":
        return list(signs_and_percents(rng))
    papers = library(with_check_values=True)
    bare = [each.replace(check_values=()) for each in papers]
    streams = {
        "typos": [typos("typos", papers, rng)],
        "bare": [typos("bare", bare, rng)],
        "library": [typos("library", library(with_check_values=False), rng)],
        "pairs": [typos("pairs", papers, rng, 2), typos("pairs, bare", bare, rng, 2)],
    }[kind]
    return [next(stream) for stream in streams for _ in range(count // len(streams))]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    kinds = ["coefficients", "typos", "bare", "library", "pairs"]
    parser.add_argument("kind", nargs="?", choices=kinds, default=kinds[0])
    parser.add_argument("--count", type=int, help="cases; by default all coefficients, or 100")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng = random.Random(options.seed)
    chosen = cases(options.kind, options.count or 100, rng)
    if options.count and options.count < len(chosen):
        chosen = rng.sample(chosen, options.count)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for case in chosen:
        found = outcomes(case)
        counts[case.group].update(found)
        if {"wrong", "missed"} & set(found) or ("moved" in found and "named" not in found):
            edits = {path_text(path): value for path, value in case.edits.items()}
            print(f"{found[-1]}: {case.original.id} with {edits}", flush=True)
    print(f"\n{'':14}", *(f"{column:>8}" for column in (*COLUMNS, "missed")))
    for group, count in sorted(counts.items()):
        print(f"{group:14}", *(f"{count[column]:8}" for column in (*COLUMNS, "missed")))


if __name__ == "__main__":
    main()
