"""All that `mec` may use of the checker, besides `verification.check`. Nothing else goes inside.

The statements, the parser and the limits are its contract. The rest serves the writer of Coq, time
limits, and the command `check`.
"""

from verification import limits, parsing, statements, steps
from verification.algorithms import by_scanning
from verification.bounds import FORMULAS, major_profile_pieces
from verification.causal import conditionals_of
from verification.command import (
    EFFORT_HELP,
    Status,
    fail,
    guarded,
    positive,
    printable,
    report_of,
    say_report,
    status_of,
)
from verification.forms import general_marginals
from verification.instance import Tables
from verification.logsum import LogSum, entropy
from verification.logsum import constant as constant_bits
from verification.orders import Order, entropy_at
from verification.reading import brief, choice, load, require, within
from verification.reading import parse as parse_json
from verification.trees import pairs
from verification.trees.floors import fewest_cells
from verification.work import watched_by
