"""Lower bounds on the entropy of every coupling."""
