"""A judge of blends' states that shares no solver with the engine.

teqp evaluates alpha^r and the fugacities, from the components' CoolProp files and the blend's
pairs. The ideal part is summed from the pure fluids, by the model's formula.
"""

import json
import warnings
from functools import cache

import numpy as np
import teqp

from taudelta.export.coolprop.writer import write

R = 8.31446261815324


@cache
def _coolprop_file(fluid):
    with warnings.catch_warnings(action="ignore"):
        data = json.loads(write(fluid).text)[0]
    data["EOS"][0].pop("SUPERANCILLARY", None)
    data["EOS"][0]["gas_constant"] = R  # teqp would average those of the components.
    return data


def _departure(function):
    """In CoolProp's layout, where the terms without a Gaussian factor come first."""
    terms = sorted(function.terms, key=lambda term: hasattr(term, "eta"))
    kinds = {"gerg": "GERG-2008", "gaussian": "Gaussian+Exponential"}
    keys = ("n", "t", "d", "l", "eta", "epsilon", "beta", "gamma")
    return {
        "Name": function.name,
        "type": kinds.get(terms[-1].type, "Exponential"),
        "Npower": sum(not hasattr(term, "eta") for term in terms),
        **{key: [getattr(term, key, 0.0) for term in terms] for key in keys},
    }


def _pair(pair, fluids):
    """teqp misreads the form with xi and zeta, so that is restated."""
    form = {"betaT": pair.beta_T, "gammaT": pair.gamma_T}
    form |= {"betaV": pair.beta_v, "gammaV": pair.gamma_v}
    a, b = (fluid.reducing for fluid in fluids if fluid.name in pair.fluids)
    if pair.xi is not None:
        form["gammaT"] = (a.T + b.T + pair.xi) / (2 * np.sqrt(a.T * b.T))
    if pair.zeta is not None:
        v = 1 / np.array([a.rho_molar, b.rho_molar])
        form["gammaV"] = 4 * (v.sum() + pair.zeta) / np.cbrt(v).sum() ** 3
    names = {f"{key}{i + 1}": pair.fluids[i] for key in ("Name", "CAS") for i in (0, 1)}
    return names | form | {"F": pair.F, "function": pair.departure or ""}


class Oracle:
    """Concentrations `c` are in mol/m³, one for each component; none may be absent."""

    def __init__(self, blend):
        self.fluids = blend.components
        files = [_coolprop_file(fluid) for fluid in self.fluids]
        files = [each | {"INFO": each["INFO"] | {"CAS": each["INFO"]["NAME"]}} for each in files]
        model = {
            "components": files,
            "BIP": [_pair(pair, self.fluids) for pair in blend.pairs],
            "departure": list(map(_departure, blend.definition.departure_functions))
            or [{"Name": "", "type": "none"}],
        }
        self.model = teqp.make_model({"kind": "multifluid", "model": model}, validate=False)
        self.masses = np.array([fluid.molar_mass for fluid in self.fluids])

    def log_fugacities(self, T, c):
        """ln(f / (R T))"""
        return np.log(c) + self.model.build_Psir_gradient_autodiff(T, c) / (R * T)

    def properties(self, T, c):
        """p, dp/drho, and h and s per mole, for arrays of T and rows of c."""
        rho = c.sum(axis=1)
        x = c / rho[:, None]
        a, a_d, a_dd, a_t = np.reshape(
            [
                (*self.model.get_Ar02n(*point), self.model.get_Ar10(*point))
                for point in zip(T, rho, x, strict=True)
            ],
            (-1, 4),
        ).T
        h, s = R * T * (a_t + 1 + a_d), R * (a_t - a)
        for index, fluid in enumerate(self.fluids):
            ideal = fluid.homogeneous(T=T, rho_molar=c[:, index]).ideal_gas
            h, s = h + x[:, index] * ideal.u_molar, s + x[:, index] * ideal.s_molar
        return rho * R * T * (1 + a_d), R * T * (1 + 2 * a_d + a_dd), h, s

    def _density(self, T, p, x, delta):
        """Newton's method in short steps from a reduced density; None if the branch ends."""
        scale = self.model.get_rhor(x)
        rho = delta * scale if delta else min(p / (R * T), 1e-3 * scale)
        is_cold_gas = not delta and T < 0.9 * self.model.get_Tr(x)
        for _ in range(80):
            _, a_d, a_dd = self.model.get_Ar02n(T, rho, x)
            slope = 1 + 2 * a_d + a_dd
            if not slope > 0 or (is_cold_gas and a_d + a_dd > 1e-3):
                return None
            step = (p / (R * T) - rho * (1 + a_d)) / slope
            if abs(step) < 1e-7 * rho:
                return rho + step
            rho += max(min(step, 0.1 * scale, 3 * rho), -0.1 * scale, -0.5 * rho)
        return None

    def least_distance(self, T, p, c, steps=12):
        """The lowest tangent-plane distance met by successive substitution, over R T."""
        target, n, least = self.log_fugacities(T, c), len(c), 0.0
        starts = [(np.exp(target), 0), *((np.eye(n)[k] + 1e-3, 3.3) for k in range(n))]
        for x, delta in starts:
            for _ in range(steps):
                x = np.maximum(x / x.sum(), 1e-80)
                if (rho := self._density(T, p, x, delta)) is None:
                    break
                excess = self.log_fugacities(T, x * rho) - target
                least = min(least, distance := x @ excess)
                if np.abs(excess - distance).max() < max(1e-4, 0.1 * distance):
                    break
                x = x * np.exp(distance - excess)
        return least
