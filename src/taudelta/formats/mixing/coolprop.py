"""CoolProp's mixture_binary_pairs.json and mixture_departure_functions.json."""

from typing import Any

from pydantic import ValidationError

from taudelta.definition.blend import DepartureFunction, Pair
from taudelta.errors import FluidFileError
from taudelta.formats.json_input import place
from taudelta.formats.mixing.parameters import Parameters
from taudelta.formats.validation import quoted, summarize

FUNCTIONS_FILE = "mixture_departure_functions.json"
_REDUCING = {"betaT": "beta_T", "gammaT": "gamma_T", "betaV": "beta_v", "gammaV": "gamma_v"}
_LATER_TERMS = {"Exponential": None, "GERG-2008": "gerg", "Gaussian+Exponential": "gaussian"}


def read(data: list[Any], where: str, text: str | None) -> Parameters:
    """Either file's list."""
    pairs: list[Pair] = []
    functions: list[DepartureFunction] = []
    for index, entry in enumerate(data):
        try:
            if "CAS1" in entry or "CAS2" in entry:
                pairs.append(_pair(entry))
            else:
                function = _function(entry)
                names = (function.name, *entry.get("aliases", ()))
                functions += [function.model_copy(update={"name": name}) for name in names]
        except KeyError as error:
            problem = f"{quoted(error.args[0])} is missing; add it"
        except ValidationError as failure:
            problem = summarize(failure)
        except (TypeError, ValueError) as error:
            problem = f"this is neither a pair nor a departure function of CoolProp ({error})"
        else:
            continue
        raise FluidFileError(f"{place(where, text, [index])}: {problem}")
    return Parameters(where, tuple(pairs), tuple(functions))


def _pair(entry: dict[str, Any]) -> Pair:
    keys = {"xi": "xi", "zeta": "zeta"} if "xi" in entry or "zeta" in entry else _REDUCING
    return Pair(
        fluids=(entry.get("Name1") or entry["CAS1"], entry.get("Name2") or entry["CAS2"]),
        ids=(entry["CAS1"], entry["CAS2"]),
        F=entry["F"],
        departure=entry["function"] if entry["F"] else None,
        source=entry.get("BibTeX"),
        **{name: entry[key] for key, name in keys.items()},
    )


def _function(entry: dict[str, Any]) -> DepartureFunction:
    if entry["type"] not in _LATER_TERMS:
        raise ValueError(f"its type is {quoted(entry['type'])}, not {' or '.join(_LATER_TERMS)}")
    later, size = _LATER_TERMS[entry["type"]], len(entry["n"])
    shape: Any = ("eta", "epsilon", "beta", "gamma") if later else ()
    columns = {key: entry[key] for key in ("n", "t", "d", *shape)}
    columns["l"] = [0] * size if later == "gerg" else entry["l"]
    if any(len(column) != size for column in columns.values()):
        raise ValueError("its lists differ in length")
    terms: list[Any] = []
    keys: tuple[str, ...]
    for index in range(size):
        row = {key: column[index] for key, column in columns.items()}
        if later and index >= entry["Npower"]:
            kind, keys = later, shape
        else:
            kind, keys = ("exponential", ("l",)) if row["l"] else ("polynomial", ())
        terms.append({"type": kind} | {key: row[key] for key in ("n", "t", "d", *keys)})
    return DepartureFunction(name=entry["Name"], source=entry.get("BibTeX"), terms=tuple(terms))
