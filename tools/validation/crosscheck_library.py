"""Cross-check every fluid of the library against CoolProp, and against its own conversions."""

import tempfile
from collections import Counter
from pathlib import Path

import taudelta as td
from taudelta import library
from taudelta.analysis.crosschecking import crosscheck

FILES = {"coolprop": "copy.json", "fld": "copy.FLD"}


def others(entry: library.Entry, folder: Path) -> dict[str, str]:
    """What to compare a fluid with, by a title."""
    found = {"CoolProp's own fluid": "coolprop"} if entry.default else {}
    for format, name in FILES.items():
        try:
            td.load(entry.id).save(folder / name, format, overwrite=True)
        except td.FluidFileError as error:
            print(f"{entry.id} has no {format} file: {error}")
        else:
            found[f"its {format} file"] = str(folder / name)
    if path := found.get("its coolprop file"):
        found["its coolprop file in CoolProp"] = f"coolprop:{path}"
    return found


def main() -> None:
    passed, total, worst = Counter(), Counter(), Counter()
    with tempfile.TemporaryDirectory() as folder:
        for entry in library.entries():
            for title, other in others(entry, Path(folder)).items():
                result = crosscheck(entry.id, other)
                size = max(abs(item.worst["deviation"]) for item in result.deviations.values())
                total[title] += 1
                if result.passed:
                    passed[title] += 1
                    worst[title] = max(worst[title], size)
                else:
                    print(f"{entry.id} against {title}: {size:.1e} in {', '.join(result.beyond)}")
                    print("   ", *result.explanations, *result.failures[:1])
    for title, count in total.items():
        print(f"{title}: {passed[title]} of {count} pass, to {worst[title]:.0e} at worst")


if __name__ == "__main__":
    main()
