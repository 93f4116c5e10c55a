"""The checker's polytopes, lent to the searches of a whole shape.

So the bound that a search reports is the one that will be replayed.
"""

from verification.algorithms import by_scanning
from verification.forms import Form, general_marginals, minus
from verification.logsum import QUICK_DIGITS, scaled_ln
from verification.trees.equations import Equations, Row, States, marginal_equations
from verification.worst import BOUND, CUT, FLAT, PATH, crude_bound
from verification.worst.cases import QUANTITIES, Case, Sum, cases_of, concave_forms
from verification.worst.regions import GRID, Multipliers, Region, Undecided
