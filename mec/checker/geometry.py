"""The checker's polytopes, lent to the searches of a whole shape.

So the bound that a search reports is the one that will be replayed.
"""

from verification.algorithms import by_scanning
from verification.forms import Form, general_marginals, minus, plus, times
from verification.logsum import QUICK_DIGITS, scaled_ln
from verification.piecewise import cell_bound, masses_of, require_provable
from verification.piecewise.majorants import divergences
from verification.piecewise.norms import LEAST_MASS, entropies
from verification.piecewise.patches import QUANTITIES as PIECEWISE
from verification.piecewise.patches import Choice, Patch, Problem, patches_of
from verification.piecewise.polytopes import Point, Polytope, dot
from verification.trees.equations import Equations, Row, States, marginal_equations
from verification.worst import BOUND, CUT, FLAT, PATH, crude_bound
from verification.worst.cases import QUANTITIES, Case, Sum, bases_of, cases_of, concave_forms
from verification.worst.regions import GRID, Multipliers, Region, Undecided
