"""A mixture of fluids, as a `Fluid`."""

from collections.abc import Sequence
from typing import Any

from taudelta.definition.blend import BlendDefinition, Pair
from taudelta.definition.fluid import Reducing
from taudelta.fluid import Fluid, numerics_of
from taudelta.mixture.layout import GAS_CONSTANT
from taudelta.numerics.mixture import MixtureNumerics
from taudelta.reference import parse_reference

OWN_ZEROS = "components"


class Blend(Fluid):
    """What `taudelta.mix` returns, and `taudelta.load` for a blend."""

    _components: tuple[Fluid, ...]
    blend: BlendDefinition  # The `definition`, with whole components and the pairs that hold.

    def __init__(
        self, definition: BlendDefinition, components: tuple[Fluid, ...], extrapolate: bool
    ) -> None:
        parts = [numerics_of(component) for component in components]
        self._compose(components, MixtureNumerics(definition, parts, extrapolate))

    def _compose(self, components: tuple[Fluid, ...], numerics: MixtureNumerics) -> None:
        vars(self).update(blend=numerics.definition, _components=components)
        self._adopt(numerics.definition, numerics, gas_constant=GAS_CONSTANT, pseudo_pure=False)

    @property
    def reducing(self) -> Reducing:  # type: ignore[override]
        equation = self._numerics.bare_equation
        return Reducing(T=equation.T_reducing, rho_molar=equation.rho_reducing / self.molar_mass)

    @property
    def components(self) -> tuple[Fluid, ...]:
        return self._components

    @property
    def pairs(self) -> tuple[Pair, ...]:
        return self.blend.pairs

    @property
    def integration_constants(self) -> tuple[float, float]:
        """What the blend's reference state adds to alpha^0, as a1 + a2 tau."""
        return self._numerics.constants

    def with_reference(self, reference: str | dict[str, float]) -> "Blend":
        """As for a pure fluid; or "components", with which each keeps its own zero."""
        zero = None if reference == OWN_ZEROS else parse_reference(reference, self.molar_mass)
        definition = self.blend.model_copy(update={"reference_state": zero})
        blend = Blend(definition, self._components, self.extrapolate)
        blend.integration_constants  # noqa: B018  A state that does not exist is refused now.
        return blend

    def _with_numerics(self, numerics: Any) -> Fluid:
        return _restore(self._components, numerics)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._components, self._numerics)

    def __hash__(self) -> int:
        return hash((self.name, self._components))


def _restore(components: tuple[Fluid, ...], numerics: MixtureNumerics) -> Blend:
    blend = Blend.__new__(Blend)
    blend._compose(components, numerics)
    return blend


def recomposed(blend: Blend, mole_fractions: Sequence[float], keep_zero: bool = False) -> Blend:
    """The same components, of which no further one may be present, in other proportions."""
    listed = zip(blend.blend.components, mole_fractions, strict=True)
    components = tuple(each.model_copy(update={"fraction": float(x)}) for each, x in listed)
    changes = {"components": components, "by": "mole"} | (
        {} if keep_zero else {"reference_state": None}
    )
    return Blend(blend.blend.model_copy(update=changes), blend.components, blend.extrapolate)
