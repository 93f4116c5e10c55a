"""All that `mec` may use of the checker, besides `verification.check`. No other module goes inside.

The statements, the parser and the limits are the checker's contract. The geometry is lent to the
searches of a whole shape, so that the bound that they report is the one that will be replayed.
"""

from verification import limits, parsing, statements, steps
from verification.algorithms import by_scanning
from verification.bounds import FORMULAS
from verification.command import Status, fail, guarded, report_of, say_report, status_of
from verification.forms import Form, general_marginals, minus
from verification.logsum import QUICK_DIGITS, LogSum, entropy, scaled_ln
from verification.reading import brief, choice, load, require, within
from verification.reading import parse as parse_json
from verification.trees.equations import Equations, Row, States, marginal_equations
from verification.worst import BOUND, CUT, FLAT, PATH, crude_bound
from verification.worst.cases import QUANTITIES, Case, Sum, cases_of, concave_forms
from verification.worst.regions import GRID, Multipliers, Region, Undecided
