"""Every deliberate difference from R's OptimalCutpoints, checked on both sides.

Each entry has R code and a check. The check gets that code's value and asserts what R does as
well as what we do, so an entry fails if either side changes. Textbook values come from R's
``stats`` package. docs/differences-from-r.md lists the same names.
"""

from parity_checks.cutpoints.differences import not_textbook, stops_or_nonsense  # noqa: F401
from parity_checks.cutpoints.differences.entries import DIFFERENCES, in_r

__all__ = ["DIFFERENCES", "in_r"]
