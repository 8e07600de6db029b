"""Rechecks a result: its witnesses by arithmetic, and its other bounds by a second route."""

from stabrad._analyses.verification.verify import verify
from stabrad._results.checks import Verification

__all__ = ["Verification", "verify"]
