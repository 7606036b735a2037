"""Viscosity and conductivity: against CoolProp, over the library, and against blends' measurements.

python -m tools.validation.transport [--states N]
"""

import argparse
import csv
import json
import sys
import warnings
from collections import Counter, defaultdict
from pathlib import Path

import CoolProp
import CoolProp.CoolProp as CP
import numpy as np

import taudelta as td
from taudelta.definition.transport import PROPERTIES
from taudelta.fluid import numerics_of, quiet_transport
from taudelta.formats.coolprop import reader
from taudelta.formats.transport import models_of
from taudelta.library.index import bundled_entries

MEASUREMENTS = Path(__file__).resolve().parents[2] / "tests/data/transport/blend-measurements.csv"


def seeded_states(fluid, count, seed=1):
    """A quarter each of saturated liquid and vapor, a twentieth dilute gas, the rest anywhere."""
    rng, limits, critical = np.random.default_rng(seed), fluid.limits, fluid.critical
    saturated = rng.uniform(limits.T_min, critical.T, count // 2)
    T = np.exp(rng.uniform(np.log(limits.T_min), np.log(limits.T_max), 4 * count))
    parts = [
        fluid.state(T=saturated, Q=np.arange(count // 2) % 2, errors="nan"),
        fluid.state(T=T[: count // 20], rho=0.0, errors="nan"),
        fluid.state(T=T, p=limits.p_max * 10 ** -(rng.uniform(0, 2.5, T.size) ** 2), errors="nan"),
    ]
    kept = [
        part[part.in_range & np.isfinite(part.cv)].to_dict(["T", "p", "rho_molar"])
        for part in parts
    ]
    return [np.concatenate([part[name] for part in kept])[:count] for name in kept[0]]


def sweep(fluid, count):
    T, p, rho = seeded_states(fluid, count)
    counts = Counter()
    for name, values in quiet_transport(fluid, T, rho).items():
        outside = numerics_of(fluid).transport.is_outside(PROPERTIES.index(name), T, p, rho)
        failed = ~outside & ~(np.isfinite(values) & (values > 0))
        counts.update(values=T.size, outside=int(outside.sum()), failed=int(failed.sum()))
    return counts


def coolprop_file(name):
    return td.Fluid(reader.read(json.loads(CP.get_fluid_param_string(name, "JSON")), name))


def against_coolprop(fluid, name, count):
    """The largest deviation of each property from that of CoolProp's fluid `name`.

    Corresponding states are compared from 0.3 rho_c up, as CoolProp's solve is singular below;
    the others from 1e-3 mol/m³, below which it loses digits in 0/0.
    """
    T, _, rho = seeded_states(fluid, count)
    kinds = {model.type for key in PROPERTIES for model in models_of(fluid.definition, key)[:1]}
    dense = rho > (0.3 * fluid.critical.rho_molar if "corresponding_states" in kinds else 1e-3)
    found = {}
    for key, values in quiet_transport(fluid, T[dense], rho[dense]).items():
        theirs = CP.PropsSI(key, "T|gas", T[dense], "Dmolar", rho[dense], name)
        found[key] = np.abs(values / theirs - 1)[np.isfinite(values * theirs)].max()
    return found


def blend_errors():
    """In percent, by group of measurements."""
    blends, errors = {}, defaultdict(list)
    for row in csv.DictReader(MEASUREMENTS.read_text("utf-8").splitlines()):
        shares = tuple(
            zip(row["components"].split(), map(float, row["mole_fractions"].split()), strict=True)
        )
        blend = blends[shares] = blends.get(shares) or td.mix(shares, by="mole")
        state = blend.state(**{key: float(row[key]) for key in "TpQ" if row[key]})
        group = {"0": "liquid", "1": "vapor", "": "gas"}[row["Q"]] + " " + row["property"]
        errors[group].append(100 * abs(getattr(state, row["property"]) / float(row["value"]) - 1))
    return errors


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--states", type=int, default=1000)
    count = parser.parse_args().states
    warnings.simplefilter("ignore")
    total, published = Counter(), Counter()
    for entry in bundled_entries():
        fluid = td.load(entry.id)
        total.update(counts := sweep(fluid, count))
        if counts["failed"]:
            print(entry.id, dict(counts))
        for name in PROPERTIES:
            for model in getattr(fluid.definition, name)[: entry.default]:
                published[name] += "borrowed" not in (model.caution or "")
    print(f"The library: {dict(total)}; fluids with a model of their own: {dict(published)}")
    worst = {
        (name, key): deviation
        for name in CoolProp.__fluids__
        for key, deviation in against_coolprop(coolprop_file(name), name, count).items()
    }
    print(f"CoolProp's files: {len({name for name, _ in worst})} fluids; the largest deviations:")
    for key in sorted(worst, key=worst.get)[:-7:-1]:
        print(f"  {' '.join(key)} {worst[key]:.1e}")
    for group, errors in blend_errors().items():
        figures = f"mean {np.mean(errors):.2f} %, worst {max(errors):.1f} %"
        print(f"Blends, {group}: {len(errors)} values, {figures}")
    return int(total["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
