"""The data lines of each block that the writer fills from a definition."""

from taudelta.definition import FluidDefinition
from taudelta.definition.curves import Ancillary, MeltingSegment, SurfaceTension
from taudelta.export.fld.fixed_points import FixedPoints
from taudelta.export.fld.ideal_rows import IdealRows
from taudelta.export.fld.render import counts_line, labelled, table
from taudelta.formats.fld.curves import MELTING_BASES
from taudelta.formats.fld.fortran import KILO, MILLI, show
from taudelta.formats.fld.residual import Table

EOS_COUNTS = {9: 6, 10: 12}


def _limits(T_min: float, T_max: float, p_max: float = 0.0, rho_max: float = 0.0) -> list[str]:
    return [
        labelled(show(T_min), "Lower temperature limit [K]"),
        labelled(show(T_max), "Upper temperature limit [K]"),
        labelled(show(p_max, KILO), "Upper pressure limit [kPa]"),
        labelled(show(rho_max, KILO), "Maximum density [mol/L]"),
    ]


def equation(
    definition: FluidDefinition, points: FixedPoints, rows: Table, version: int
) -> list[str]:
    limits, reducing = definition.limits, definition.reducing
    critical = (
        show(points.T_critical),
        show(points.p_critical, KILO),
        show(points.rho_critical, KILO),
    )
    has_g = rows.counts[1] == 5
    return [
        *_limits(limits.T_min, limits.T_max, limits.p_max, points.rho_max),
        labelled("CPP", "Pointer to Cp0 model"),
        labelled(show(definition.molar_mass, MILLI), "Molar mass [g/mol]"),
        labelled(show(points.T_triple), "Triple point temperature [K]"),
        labelled(show(points.p_triple, KILO), "Pressure at triple point [kPa]"),
        labelled(show(points.rho_triple, KILO), "Density at triple point [mol/L]"),
        labelled(show(points.T_boiling), "Normal boiling point temperature [K]"),
        labelled(show(points.acentric_factor), "Acentric factor"),
        labelled("  ".join(critical), "Tc [K], pc [kPa], rhoc [mol/L]"),
        labelled(
            f"{show(reducing.T)}  {show(reducing.rho_molar, KILO)}",
            "Reducing parameters [K, mol/L]",
        ),
        labelled(show(definition.gas_constant), "Gas constant [J/mol-K]"),
        counts_line(rows.counts, EOS_COUNTS[version], "Rows, columns: normal, Gaussian, Gao terms"),
        *table(rows.ordinary, "n, t, d, l" + ", g" * has_g),
        *table(rows.wide, "n, t, d, p, q, -eta, -beta, gamma, epsilon"),
        *table(rows.gao, "n, t, d, 2, 2, -eta, beta, gamma, epsilon, b"),
    ]


def heat_capacity(definition: FluidDefinition, rows: IdealRows) -> list[str]:
    """Reduced by 1 K, because readers disagree on what another value does to theta."""
    return [
        *_limits(definition.limits.T_min, definition.limits.T_max),
        labelled(f"1.0  {show(definition.gas_constant)}", "Reducing parameters for T, Cp0"),
        counts_line(
            [len(rows.powers), len(rows.plancks)], 7, "Nterms:  polynomial, exponential, cosh, sinh"
        ),
        *table(rows.powers, "c, power of T"),
        *table(rows.plancks, "c, theta [K]"),
    ]


def ideal_helmholtz(rows: IdealRows, a1: float, a2: float) -> list[str]:
    """The PX0 block. Its power rows after the two constants are those of cp0, with t negated."""
    log_tau = sum(c for c, t in rows.powers if t == 0) - 1
    powers = [(rows.a1 + a1, 0.0), (rows.a2 + a2, 1.0), *((c, -t) for c, t in rows.powers if t)]
    return [
        counts_line(
            [1, len(powers), len(rows.plancks)],
            8,
            "Nterms:  ai*log(tau**ti); ai*tau**ti; ai*log(1-exp(bi*tau))",
        ),
        *table([(log_tau, 1.0)], "ai, ti for [ai*log(tau**ti)] terms"),
        *table(powers, "aj, ti for [ai*tau**ti] terms"),
        *table(rows.plancks, "aj, ti for [ai*log(1-exp(-ti/T)] terms"),
    ]


def ancillary(curve: Ancillary, T_min: float) -> list[str]:
    return [
        *_limits(T_min, curve.T_reducing),
        labelled(
            f"{show(curve.T_reducing)}  {show(curve.reducing_value, KILO)}", "Reducing parameters"
        ),
        counts_line([len(curve.terms)], 6, "Number of terms in equation"),
        *table([(term.n, term.t) for term in curve.terms], "n, t"),
    ]


def surface_tension(curve: SurfaceTension, T_min: float) -> list[str]:
    return [
        *_limits(T_min, curve.T_critical),
        counts_line([len(curve.terms)], 1, "Number of terms in surface tension model"),
        labelled(show(curve.T_critical), "Critical temperature of the model [K]"),
        *table([(term.n, term.t) for term in curve.terms], "sigma [N/m], n"),
    ]


def melting(series: MeltingSegment) -> list[str]:
    groups = [[term for term in series.terms if term.base == base] for base in MELTING_BASES]
    return [
        *_limits(series.T_from, series.T_to),
        labelled(
            f"{show(series.T_0)}  {show(series.p_0, KILO)}", "Reducing temperature and pressure"
        ),
        counts_line([len(group) for group in groups], 6, "Number of terms in x, x - 1 and ln x"),
        *table([(term.n, term.t) for group in groups for term in group], "n, t"),
    ]
