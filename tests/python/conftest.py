"""Operators that the tests of the Python package share."""

import os

import numpy as np
import pytest

import opbuild

from .common import CARD, POINTS, QED_CARD, RANGE_CARD


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path):
    for name in list(os.environ):
        if name.startswith(("OPBUILD", "LHAP")):
            monkeypatch.delenv(name)
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("store")


@pytest.fixture(scope="session")
def op(store):
    """Stored scales, one of them on a threshold, a range and points."""
    return opbuild.load(CARD | {"observables": {"points": POINTS}}, store=store)


@pytest.fixture
def xf0(op):
    return op.sample("les-houches")


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture(scope="session")
def varied(store):
    """A range of alpha_s, and points with reactions."""
    return opbuild.load(RANGE_CARD, store=store)


@pytest.fixture(scope="session")
def qed(store):
    return opbuild.load(QED_CARD, store=store)
