"""What CoolProp has and taudelta has not, refused by name."""

from typing import Any, NoReturn

from taudelta.errors import TaudeltaError

BACK_ENDS = "it has only Helmholtz equations of state, which CoolProp calls HEOS"


def refuse(what: str, reason: str) -> NoReturn:
    raise TaudeltaError(f"taudelta does not offer {what}: {reason}; keep CoolProp for this call")


def HAPropsSI(*arguments: Any) -> NoReturn:
    """Refused. It exists so that a program that only imports it still starts."""
    refuse("humid air (HAPropsSI)", BACK_ENDS)
