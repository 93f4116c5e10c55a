"""For the tests and for the examples in the docstrings and the manual alike."""

import sys

import pytest


@pytest.fixture(autouse=True)
def closed_figures():
    """pyplot keeps every figure, and warns at the twenty-first."""
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
