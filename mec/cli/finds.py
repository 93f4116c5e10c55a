"""How the commands show an instance that a hunt has found."""

from typing import TYPE_CHECKING, Any

from ..api.certificates import write_coupling, write_marginals
from ..core.marginals import describe_shape
from ..report.wording import evidence, rounded_down
from .terminal import say

if TYPE_CHECKING:
    from ..hunt import Find

_MOST_STATES_SHOWN = 400


def find_json(find: "Find") -> dict[str, Any]:
    return {
        "value": float(find.value),
        "rung": find.rung,
        "marginals": write_marginals(find.marginals),
        "witness": write_coupling(find.witness),
    }


def say_find(title: str, find: "Find") -> None:
    shape = describe_shape(find.marginals.shape)
    say()
    say(
        f"{title}: at least {rounded_down(find.value)} bits, {evidence(find.rung)}; {shape}", "bold"
    )
    if sum(find.marginals.shape) > _MOST_STATES_SHOWN:
        say("  (--json prints the instance)")
    else:
        say(f"  Python: {find.to_python()}")
        say(f"  LaTeX:  {find.to_latex()}")
