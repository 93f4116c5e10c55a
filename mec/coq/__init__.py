"""Turning a certificate into Coq theorems. docs/coq.md says what is covered and what is trusted."""

from ..core.errors import CoqFailed
from .outcomes import Outcome, check

__all__ = ["CoqFailed", "Outcome", "check"]
