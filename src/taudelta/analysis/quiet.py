"""States for curves and charts, which cross the equation's limits on purpose."""

from typing import Any

from taudelta.fluid import Fluid
from taudelta.state import State
from taudelta.state.inputs import Query


def quiet_state(fluid: Fluid, **inputs: Any) -> State:
    """As `Fluid.state` with errors="nan", but with no RangeWarning."""
    return fluid._solve(Query.checked(inputs, None, None))
