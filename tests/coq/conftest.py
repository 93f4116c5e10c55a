import os

import pytest

import mec
import verification
from mec.coq.library import library as built_library
from mec.coq.programs import HOW_TO_INSTALL, is_installed

CHOSEN_CACHE = os.environ.get("XDG_CACHE_HOME")


@pytest.fixture
def library(private_cache, pytestconfig, monkeypatch):
    """One build serves every worker and every later run: in XDG_CACHE_HOME, or pytest's cache."""
    if not is_installed():
        if os.environ.get("MEC_REQUIRE_COQ"):
            pytest.fail("Coq is not installed, and MEC_REQUIRE_COQ forbids a skip")
        pytest.skip(f"Coq is not installed. {HOW_TO_INSTALL}")
    monkeypatch.setenv("XDG_CACHE_HOME", CHOSEN_CACHE or str(pytestconfig.cache.mkdir("coq")))
    return built_library()


@pytest.fixture
def in_coq_alone(monkeypatch):
    def check(certificate):
        with monkeypatch.context() as patch:
            patch.delattr(verification, "check")
            patch.delattr(verification, "_replay")
            return mec.coq.check(certificate)

    return check


@pytest.fixture
def without_coq(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
