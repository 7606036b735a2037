"""The library's named blends."""

import json
from functools import cache
from itertools import combinations
from typing import Any

from taudelta._resources import bundled, read_bytes
from taudelta.library.index import bundled_equations, name_key

FOLDER = bundled("fluids") / "mixtures"
SUFFIX = ".mix"


@cache
def bundled_data(name: str) -> Any:
    return json.loads(read_bytes(FOLDER / f"{name}.json"))


@cache
def _by_key() -> dict[str, Any]:
    blends = (*bundled_data("refrigerants")["blends"], *bundled_data("gases")["blends"])
    return {name_key(blend["name"]): blend for blend in blends}


def blend_data(name: str) -> Any:
    """The file of the blend with this name, with or without .mix; or None."""
    return _by_key().get(name_key(name).removesuffix(SUFFIX))


def loading_name(name: str) -> str:
    """The plain name, unless that means a pseudo-pure equation."""
    return name + SUFFIX if bundled_equations(name) else name


def all_blend_names() -> list[str]:
    return [loading_name(blend["name"]) for blend in _by_key().values()]


def list_blends() -> list[str]:
    """The library's refrigerant blends that have all their pairs, by names that can be loaded."""
    known = {frozenset(pair["fluids"]) for pair in bundled_data("pairs")["pairs"]}
    names = []
    for blend in bundled_data("refrigerants")["blends"]:
        fluids = [component["fluid"].partition("@")[0] for component in blend["components"]]
        if known.issuperset(map(frozenset, combinations(fluids, 2))):
            names.append(loading_name(blend["name"]))
    return names
