"""Four ways to the same radius. All but the search is shared: the engine, and its checks."""

import os
from contextlib import contextmanager
from unittest import mock

from stabrad._engine.oracle import DecisionOracle


@contextmanager
def kernel():
    with mock.patch.dict(os.environ, STABRAD_SEARCH="kernel"):
        yield


@contextmanager
def fallback():
    with mock.patch.dict(os.environ, STABRAD_SEARCH="python"):
        yield


@contextmanager
def enumeration():
    """Every rival in turn, spared by Lemma 3 where it allows, as in the paper."""
    with mock.patch.dict(DecisionOracle.__init__.__kwdefaults__, search=False, model=False):
        yield


@contextmanager
def cpsat():
    from cpsat import CpSat

    with mock.patch("stabrad._search.packer.make_backend", CpSat):
        yield


CONTENDERS = {each.__name__: each for each in (kernel, fallback, enumeration, cpsat)}
