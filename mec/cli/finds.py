"""How the commands show an instance that a hunt has found."""

from typing import TYPE_CHECKING, Any

from ..api.certificates import write_coupling, write_marginals
from ..core.brackets import float_below, rounded_down
from ..core.marginals import describe_shape
from ..core.orders import of_order
from ..core.runs import RunMarginals
from ..report.wording import evidence
from .terminal import say, say_grounds

if TYPE_CHECKING:
    from ..hunt import Find

_MOST_STATES_SHOWN = 400


def find_json(find: "Find") -> dict[str, Any]:
    return {
        "value": float_below(find.value),
        "order": str(find.order),
        "rung": find.rung,
        "grounds": find.grounds,
        "marginals": write_marginals(find.marginals) if find.marginals else None,
        "witness": write_coupling(find.witness) if find.witness else None,
    }


def size_of(find: "Find") -> str:
    """A record in runs has words of its own, since its marginals may not be stored."""
    return getattr(find, "size", None) or describe_shape(find.marginals.shape)


def say_find(title: str, find: "Find") -> None:
    shape = size_of(find)
    say()
    bits = f"{rounded_down(find.value)} bits{of_order(find.order)}"
    say(f"{title}: at least {bits}, {evidence(find.rung)}; {shape}", "bold")
    say_grounds(find.grounds)
    if isinstance(find.marginals, RunMarginals):
        say("  (--runs --json prints the instance)")
    elif not find.marginals:
        return
    elif sum(find.marginals.shape) > _MOST_STATES_SHOWN:
        say("  (--json prints the instance)")
    else:
        say(f"  Python: {find.to_python()}")
        say(f"  LaTeX:  {find.to_latex()}")
