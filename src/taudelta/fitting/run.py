"""A fit from its inputs to its result."""

import os
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from taudelta._version import __version__
from taudelta.analysis.checking import check
from taudelta.analysis.comparing.statistics import Comparison, Data, compare
from taudelta.definition import FluidDefinition
from taudelta.definition.fit_record import FitRecord, FittedData
from taudelta.definition.uncertainty import Uncertainty
from taudelta.errors import DataError, FluidFileError, RangeWarning
from taudelta.fitting import screening
from taudelta.fitting.assembly import assemble
from taudelta.fitting.candidate import Candidate, Selection
from taudelta.fitting.growth import fit_as_unusual
from taudelta.fitting.inputs import Source, hold_out, prepared, read_sources
from taudelta.fitting.nonlinear import Refinement
from taudelta.fitting.parameters import Parameters, named_values, select, select_all
from taudelta.fitting.points import Points
from taudelta.fitting.posterior import Posterior
from taudelta.fitting.progress import Progress
from taudelta.fitting.regions import by_region
from taudelta.fitting.result import FitResult
from taudelta.fitting.search import Search
from taudelta.fitting.settings import Settings, gather
from taudelta.fitting.start import coldest, ideal_part, rescaled, with_cold_term
from taudelta.fitting.verdict import drift, judge, leaves_room
from taudelta.fluid import Fluid, guessing_quietly, require_one_equation
from taudelta.loading import load
from taudelta.numerics.uncertainty import has_borrowed_ideal

# The relative uncertainty of a critical temperature and density: measured, estimated, and freed.
_MEASURED, _ESTIMATED, _FREED = (2e-4, 0.01), (2e-4, 0.03), (0.05, 0.2)
# Only sound speeds and heat capacities settle the surface's curvature in T. Without them the terms
# get less freedom, or they would bend to small errors in the data and extrapolate poorly.
_WITHOUT_CALORIC = 0.25

FluidSource = str | os.PathLike[str] | FluidDefinition | Fluid


@guessing_quietly()
def fit(
    start: FluidSource,
    *data: Data | Iterable[Data],
    ideal: FluidSource | None = None,
    settings: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    ambient: float | None = None,
    compound: str | None = None,
    **options: Any,
) -> FitResult:
    """Fit an equation of state to measurements, starting from that of a similar fluid.

    `data` are files or data sets, as for `compare`; `decimal`, `encoding`, `sheet`, `ambient` and
    `compound` are for the files. `ideal` is a fluid whose ideal part is taken over. `progress` gets
    a line for each stage.
    The `options` override those in the file `settings`:

    - molar_mass, critical_temperature, critical_density, triple_temperature: in SI (kg/m³), or as
      text with a unit; and name.
    - method: "nonlinear", "search" (of up to `terms` terms, in `generations`) or "both".
    - free: the only parameters to adjust, such as ["t3", "n"].
    - holdout: the share of each data set to keep out; and seed, for that and for the search.
    - weights, ideal_terms, steps: see the manual.

    Data that are too few or contradictory raise DataError. After a KeyboardInterrupt the result
    has the best equation so far, and `interrupted` is true.
    """
    chosen = gather(settings, options)
    reading = {"decimal": decimal, "encoding": encoding, "sheet": sheet, "ambient": ambient}
    first = require_one_equation(load(start), "fit")
    subject = compound or (first if chosen.refines_start else None)
    sources = list(read_sources(data, compound=subject, **reading))
    ideal = chosen.ideal if ideal is None else ideal
    # Only cp0 can lie outside the limits, which are those of the other data.
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore", category=RangeWarning):
        lender = None if ideal is None else require_one_equation(load(ideal), "--ideal")
        job = _Job(first, sources, chosen, lender, progress)
        try:
            result = job.result(job.run(), interrupted=False)
        except KeyboardInterrupt:
            result = job.result(job.progress.best, interrupted=True)
    for caution in result.cautions:
        warnings.warn(caution, stacklevel=3)
    return result


class _Job:
    """Whatever steers the fit comes from `points`, which has none of the held-out data."""

    def __init__(
        self,
        start: Fluid,
        sources: list[Source],
        settings: Settings,
        donor: Fluid | None,
        report: Callable[[str], None] | None,
    ) -> None:
        self.start, self.settings = start, settings
        self.sources = [source for source in sources if len(source.data)]
        if not self.sources:
            raise DataError("there are no measurements to fit; give files or data sets")
        self.sets = [
            prepared(s.data, settings.molar_mass or start.molar_mass) for s in self.sources
        ]
        self.masks = hold_out(self.sets, settings.holdout, settings.seed)
        self.kept = [data[~mask] for data, mask in zip(self.sets, self.masks, strict=True)]
        first = rescaled(start, settings, self.kept)
        self.points = Points.of(self.kept, first.rho_reducing, settings.weights)
        self.ideal = ideal_part(start, donor, settings, self.points, first.gas_constant)
        self.first = (first if settings.free else with_cold_term(first)).with_ideal(
            self.ideal.terms
        )
        self.selection = select(self.first, settings.free) if settings.free else None
        # A search's terms are kept as they are, but for their coefficients.
        self.keeps_exponents = settings.method == "search"
        self.T_coldest = coldest(self.first, start, self._lowest_temperature())
        self.progress = Progress(self.first, self.T_coldest, report)
        self.cautions = self._screen()

    def _lowest_temperature(self) -> float:
        triple = self.settings.triple_temperature or np.inf
        if 0.9 * self.first.T_reducing < triple < np.inf:
            raise DataError(f"a triple point at {triple:g} K is too near the critical temperature")
        return float(self.points.T[self.points.kind != "cp0"].min(initial=triple))

    def _screen(self) -> list[str]:
        settings, fluid = self.settings, self.progress.fluid
        screening.require_subcritical(self.sets, float(fluid.critical.T))
        cautions = [self.ideal.caution] if self.ideal.caution else []
        if not settings.refines_start:
            screening.require_likeness(self.kept, fluid, settings)
        if not (settings.molar_mass or settings.keeps_constants):
            cautions.append(f"no molar mass was given, so it is that of {self.start.id}")
        if self.selection is None:
            return cautions + screening.require_enough(self.points, self.first)
        screening.require_enough_for(self.points, self.first, self.selection, fluid)
        return cautions

    def run(self) -> Candidate:
        settings, candidate = self.settings, self.first
        if settings.method != "nonlinear":
            search = Search(candidate, self.points, self.progress, self.ideal.is_adjusted)
            candidate = search.run(settings.terms, settings.generations, settings.seed)
        refinement = Refinement(self.points, self.progress, settings.steps)
        went_through = refinement.run(self._parameters(candidate, self.keeps_exponents))
        if (
            settings.may_add_terms
            and leaves_room(self.points, refinement.deviations(), candidate.T_reducing)
            and fit_as_unusual(candidate, refinement, self._parameters)
        ):
            self.keeps_exponents = False
            self.cautions.append(
                f"a usual equation of {len(candidate.terms)} terms could not follow the data, so "
                f"this one has {len(self.progress.best.terms)}, all adjusted, and keeps fewer "
                "physical rules; unless the fluid associates, look for a wrong constant or data set"
            )
        elif not went_through:
            self.cautions.append(
                "the fit stopped short, because a closer one would lose its liquid or vapor; "
                "check the critical temperature and density, or start from another fluid"
            )
        return self.progress.best

    @property
    def _reducing_spread(self) -> tuple[float, float]:
        settings = self.settings
        has_density = settings.critical_density or settings.critical_density_molar
        return _MEASURED if has_density or settings.keeps_constants else _ESTIMATED

    def _parameters(self, candidate: Candidate, keep_exponents: bool = False) -> Parameters:
        settings, spread = self.settings, self._reducing_spread
        if self.selection:
            return Parameters(
                candidate, self.selection, _FREED if settings.keeps_constants else spread
            )
        is_caloric = (self.points.is_caloric & (self.points.kind != "cp0")).any()
        freedom = 1.0 if is_caloric else _WITHOUT_CALORIC
        return Parameters(candidate, self._adjusted(candidate, keep_exponents), spread, freedom)

    def _adjusted(self, candidate: Candidate, keep_exponents: bool) -> Selection:
        selection = self.selection or select_all(candidate, self.ideal.is_adjusted)
        if not keep_exponents:
            return selection
        return {field: selection[field] for field in ("n", "ideal_n") if field in selection}

    def result(self, candidate: Candidate, interrupted: bool) -> FitResult:
        everything = Points.of(self.sets, self.first.rho_reducing, {})
        try:
            definition = assemble(candidate, self.start, self.settings, everything, self.T_coldest)
        except FluidFileError as error:  # The equation was only just usable.
            raise DataError(
                "the closest equation has no sound saturation curve, so there is no result; check "
                "the molar mass and the critical point, or start from another fluid"
            ) from error
        fluid = Fluid(definition)
        comparison = compare(fluid, self.kept)
        cautions = list(self.cautions)
        if interrupted:
            cautions.append("the fit was interrupted, so this is only the best equation so far")
        else:
            cautions += judge(self.kept, self.points, comparison, fluid, self.settings)
            cautions += [] if self.settings.free else drift(self.first, fluid)
        notes = [f"Caution: {caution}." for caution in cautions]
        definition = definition.replace(fit=self._record(comparison, interrupted), notes=notes)
        stated = self._uncertainties(candidate, fluid, has_borrowed_ideal(definition))
        fluid = Fluid(definition.replace(uncertainties=stated))
        held = [data[mask] for data, mask in zip(self.sets, self.masks, strict=True) if mask.any()]
        return FitResult(
            fluid=fluid,
            comparison=comparison,
            held_out=compare(fluid, held) if held else None,
            check=check(fluid),
            parameters=named_values(candidate, self._adjusted(candidate, self.keeps_exponents)),
            cautions=tuple(cautions),
            interrupted=interrupted,
            data=tuple(self.sets),
        )

    def _uncertainties(
        self, candidate: Candidate, fluid: Fluid, borrowed: bool
    ) -> tuple[Uncertainty, ...]:
        """A published equation that was only refined rests on more data than these."""
        posterior = Posterior(
            candidate, fluid, self.points, self.ideal.doubt, self._reducing_spread
        )
        may_guess = bool(self.start.definition.fit) or not self.settings.refines_start
        return by_region(posterior, fluid, self.points, borrowed, may_guess)

    def _record(self, comparison: Comparison, interrupted: bool) -> FitRecord:
        data = []
        for place, (source, found) in enumerate(zip(self.sources, comparison.sets, strict=True)):
            stated = self.points.is_stated[self.points.source == place]
            data.append(
                FittedData(
                    name=found.name,
                    kind=found.kind,
                    file=source.file,
                    citation=source.data.citation,
                    sha256=source.sha256,
                    points=len(stated),
                    held_out=int(self.masks[place].sum()),
                    T_min=float(found.T.min()),
                    T_max=float(found.T.max()),
                    weights="uncertainty"
                    if stated.all()
                    else "mixed"
                    if stated.any()
                    else "default",
                    aad=float(f"{found.aad:.3g}") if found.n else None,
                )
            )
        own_keys = {"name", "method", "seed", "ideal"}
        return FitRecord(
            program=f"taudelta {__version__}",
            method=self.settings.method,
            start=self.start.id,
            seed=self.settings.seed,
            ideal=self.ideal.origin,
            settings=self.settings.model_dump(mode="json", exclude_defaults=True, exclude=own_keys),
            interrupted=interrupted,
            data=tuple(data),
        )
