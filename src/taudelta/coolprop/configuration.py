"""CoolProp's settings. They are kept, and passed on to the real CoolProp if that is used."""

import json
import warnings
from types import SimpleNamespace
from typing import Any

from taudelta.coolprop import original
from taudelta.coolprop.constants import CONFIGURATION, configuration_keys
from taudelta.coolprop.mixtures import on_change
from taudelta.errors import TaudeltaError

_HEEDED = {
    "DONT_CHECK_PROPERTY_LIMITS": "Extrapolate below T_min and the melting line, with a warning.",
    "LIST_STRING_DELIMITER": "What parts the names in a list.",
    "OVERWRITE_FLUIDS": "Let add_fluids_as_JSON replace a fluid.",
}
# These would change CoolProp's numbers, and not just its way to them.
_UNHEEDED = ("NORMALIZE_GAS_CONSTANTS", "R_U_CODATA")

settings = dict(CONFIGURATION)
mode = SimpleNamespace(is_installed=False, debug_level=0)


def _pass_on(module: Any) -> None:
    if changed := {key: value for key, value in settings.items() if value != CONFIGURATION[key]}:
        module.set_config_as_json_string(json.dumps(changed))


original.on_loading.append(_pass_on)


def _name(key: Any, kind: type | None = None) -> str:
    if key not in list(configuration_keys):
        raise TaudeltaError(
            f"{key!r:.60} is not a setting; use a constant such as OVERWRITE_FLUIDS"
        )
    name = configuration_keys(key).name
    if kind not in (None, own := type(CONFIGURATION[name])):
        raise TaudeltaError(f"{name} is a {own.__name__}; call the function for that type")
    return name


def _set(name: str, value: Any) -> None:
    if name in _UNHEEDED and value != CONFIGURATION[name]:
        warnings.warn(f"{name} has no effect on taudelta's mixtures", stacklevel=3)
    settings[name] = value = type(CONFIGURATION[name])(value)
    for module in original.loaded():
        module.set_config_as_json_string(json.dumps({name: value}))
    for forget in on_change if name in _HEEDED else ():
        forget()


def _accessors(kind: type) -> tuple[Any, Any]:
    return (lambda key: settings[_name(key, kind)]), (
        lambda key, value: _set(_name(key, kind), value)
    )


get_config_bool, set_config_bool = _accessors(bool)
get_config_int, set_config_int = _accessors(int)
get_config_double, set_config_double = _accessors(float)
get_config_string, set_config_string = _accessors(str)


def get_config_as_json_string() -> str:
    return json.dumps(settings, sort_keys=True)


def set_config_as_json_string(text: str) -> None:
    given = json.loads(text)
    if unknown := [name for name in given if name not in settings]:
        raise TaudeltaError(f"there is no setting {unknown[0]!r:.60}")
    for name, value in given.items():
        _set(name, value)


def config_key_description(key: Any) -> str:
    return _HEEDED.get(_name(key), "It has no effect on Helmholtz fluids here.")


def get_debug_level() -> int:
    return mode.debug_level


def set_debug_level(level: int) -> None:
    """It is kept, but nothing is printed."""
    mode.debug_level = int(level)
