"""Every property of a homogeneous phase as a jet, from which any derivative follows."""

import math
from collections.abc import Sequence
from typing import Any

from taudelta._caching import once
from taudelta.jets import Jet, log, orders_up_to
from taudelta.kernel import layout
from taudelta.kernel.equation import Equation

# How many derivatives of alpha a property takes.
DEPTH = {
    "T": 0, "tau": 0, "rho": 0, "v": 0, "delta": 0, "a": 0,
    "p": 1, "Z": 1, "u": 1, "h": 1, "s": 1, "g": 1,
    "cv": 2, "cp": 2, "w": 2,
}  # fmt: skip


def gradients(equation: Equation, T: Any, rho: Any, names: Sequence[str]) -> list[tuple[Any, Any]]:
    """The derivatives by ln T and by ln rho of properties whose DEPTH is at most 1."""
    evaluate: Any = equation.evaluate_one if isinstance(T, float) else equation.evaluate
    tau, delta, RT = equation.T_reducing / T, rho / equation.rho_reducing, equation.R * T
    _, r01, _, r02, r11, r20 = evaluate(layout.RESIDUAL_SECOND, tau, delta)
    heating, stiffness = RT * (1 + r01 - r11), RT * (1 + 2 * r01 + r02)
    known = {
        "T": (T, 0.0),
        "tau": (-tau, 0.0),
        "rho": (0.0, rho),
        "delta": (0.0, delta),
        "v": (0.0, -1 / rho),
        "p": (rho * heating, rho * stiffness),
        "Z": (-r11, r01 + r02),
    }
    if not known.keys() >= set(names):
        cv_T = -RT * (evaluate(layout.IDEAL_FOURTH, tau, delta)[2] + r20)
        known["u"] = cv_T, RT * r11
        known["h"] = cv_T + heating, RT * (r01 + r02 + r11)
        known["s"] = cv_T / T, -heating / T
    if not known.keys() >= set(names):
        T_s = T * evaluate(layout.P_H_S, T, rho)[2]
        known["a"] = -T_s, RT * (1 + r01)
        known["g"] = heating - T_s, stiffness
    return [known[name] for name in names]


def _scaled_slope(jet: Jet, axis: int) -> Jet:
    """tau d/dtau (axis 0) or delta d/ddelta (axis 1). The highest order of the result is lost."""
    step = (1 - axis, axis)
    return Jet(
        {
            (i, j): (i, j)[axis] * jet[i, j] + ((i, j)[axis] + 1) * jet[i + step[0], j + step[1]]
            for i, j in jet.orders
        },
        jet.orders,
    )


def partial(of: Jet, wrt: Jet, constant: Jet) -> Jet:
    """(d of / d wrt) at `constant`, as a ratio of Jacobians."""
    by_tau, by_delta = _scaled_slope(constant, 0), _scaled_slope(constant, 1)

    def jacobian(jet: Jet) -> Jet:
        return _scaled_slope(jet, 0) * by_delta - _scaled_slope(jet, 1) * by_tau

    return jacobian(of) * jacobian(wrt).reciprocal()


class Surface:
    """The properties around T and rho, per kilogram, with alpha known to the given order."""

    def __init__(self, equation: Equation, T: Any, rho: Any, order: int) -> None:
        self.R = equation.R
        orders = orders_up_to(order)
        tau, delta = equation.T_reducing / T, rho / equation.rho_reducing
        x, y = Jet({(0, 0): 1.0, (1, 0): 1.0}, orders), Jet({(0, 0): 1.0, (0, 1): 1.0}, orders)
        self.tau, self.T = x * tau, x.reciprocal() * T
        self.delta, self.rho, self.v = y * delta, y * rho, y.reciprocal() * (1 / rho)

        def series(task: int, given: tuple[tuple[int, int], ...]) -> Jet:
            derivatives = zip(given, equation.evaluate(task, tau, delta), strict=True)
            factorial = math.factorial
            return Jet(
                {(i, j): d / (factorial(i) * factorial(j)) for (i, j), d in derivatives}, orders
            )

        if order <= 2:
            self._residual = series(layout.RESIDUAL_SECOND, layout.SECOND_ORDER)
        else:
            self._residual = series(layout.RESIDUAL_FOURTH, layout.FOURTH_ORDER)
        self._thermal = self._residual + series(layout.IDEAL_FOURTH, layout.TAU_ORDERS)
        self._log_delta = y.log().with_value(log(delta) * equation.log_delta)

    @once
    def Z(self) -> Jet:
        return _scaled_slope(self._residual, 1) + 1.0

    @once
    def p(self) -> Jet:
        return self.rho * self.T * self.Z * self.R

    @once
    def a(self) -> Jet:
        return self.T * (self._thermal + self._log_delta) * self.R

    @once
    def u(self) -> Jet:
        return self.T * _scaled_slope(self._thermal, 0) * self.R

    @once
    def h(self) -> Jet:
        return self.u + self.T * self.Z * self.R

    @once
    def s(self) -> Jet:
        return (_scaled_slope(self._thermal, 0) - self._thermal - self._log_delta) * self.R

    @once
    def g(self) -> Jet:
        return self.a + self.T * self.Z * self.R

    @once
    def cv(self) -> Jet:
        return partial(self.u, self.T, self.rho)

    @once
    def cp(self) -> Jet:
        return partial(self.h, self.T, self.p)

    @once
    def w(self) -> Jet:
        return (partial(self.p, self.rho, self.s).log() * 0.5).exp()
