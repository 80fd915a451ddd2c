"""The six models of section 4.4.1, a user's own pair, and their true values."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from gsympoint_py.simulation.distributions import (
    InverseCubedNormal,
    Mixture,
    check_distribution,
    probe,
)
from optimalcutpoints_py.core.arguments import (
    check_choices,
    check_number,
    one_or_more,
    suggests_arguments,
)
from optimalcutpoints_py.core.errors import DataWarning, InputError, quoted, warn
from optimalcutpoints_py.core.types import FloatArray

ModelArgument: TypeAlias = str | Sequence[Any] | Mapping[str, Sequence[Any]]
Numbers: TypeAlias = float | Sequence[float] | FloatArray

PARAMETERS = ("cutoff", "Specificity", "Sensitivity")
AUCS = (0.7, 0.8, 0.9)
#: Table 4.1: the free parameter of the diseased, for each of the three AUCs, as printed.
FREE_PARAMETERS: dict[str, tuple[Any, ...]] = {
    "a": (6.81, 6.99, 7.25),
    "b": (3.19, 3.01, 2.75),
    "c": (2.81, 2.99, 3.25),
    "d": (3.51, 4.97, 8.23),
    "e": (11.43, 12.39, 13.51),
    "f": ((3.7, 2.0), (7.25, 3.0), (16.5, 7.0)),
}
# Beyond this ratio, 1 - cdf has too few digits left to place the true point.
_LARGEST_RHO = 1e6
_MOST_WIDENINGS = 200
# The ROC curve's slope is taken between the points of two values of rho that are this close.
_RHO_STEP = 1e-4
_ROUNDING = 1e-13


def thesis_pair(letter: str, free: Any) -> tuple[Any, Any]:
    """Return the distributions of the healthy and the diseased in one of models a to f."""
    from scipy.stats import beta, gamma, lognorm, norm

    match letter:
        case "a":
            return norm(6.5, 0.3), norm(free, 0.5)
        case "b":
            return InverseCubedNormal(3.5, 0.3), InverseCubedNormal(free, 0.5)
        case "c":
            return lognorm(0.3, scale=math.exp(2.5)), lognorm(0.5, scale=math.exp(free))
        case "d":
            return gamma(2, scale=2), gamma(2, scale=free)
        case "e":
            return (
                Mixture(0.5, norm(10, 1), norm(13, 1)),
                Mixture(0.5, norm(free, 1), norm(free + 4, math.sqrt(5))),
            )
        case _:
            return (
                Mixture(0.75, beta(1, 3), beta(5, 1.75)),
                Mixture(0.75, beta(free[0], 2), beta(free[1], 4.5)),
            )


@dataclass(frozen=True)
class Model:
    """Two distributions, with the name and the AUC that label their rows.

    Attributes
    ----------
    span : the range of a large sample of both, where the search for the true point starts.
    fingerprint : a digest of that sample, which tells two pairs of one name apart.
    """

    name: str
    auc: float
    healthy: Any
    diseased: Any
    span: tuple[float, float]
    fingerprint: str

    @classmethod
    def of(cls, name: str, healthy: Any, diseased: Any, auc: float | None = None) -> "Model":
        """Describe a pair; without a nominal ``auc``, integrate it."""
        values = np.concatenate([probe(healthy), probe(diseased)])
        grid = np.sort(values)
        if auc is None:
            specificity, missed = (np.r_[0, part.cdf(grid), 1] for part in (healthy, diseased))
            auc = round(float(np.diff(missed) @ (specificity[1:] + specificity[:-1])) / 2, 4)
        # Rounded, since the last bits differ between machines and between SciPy's releases.
        fingerprint = hashlib.sha256(" ".join(f"{v:.8g}" for v in values).encode()).hexdigest()
        return cls(name, auc, healthy, diseased, (float(grid[0]), float(grid[-1])), fingerprint)

    def true_point(self, rho: float) -> tuple[float, float, float]:
        """Return the cutoff with rho (1 - Sp) = 1 - Se, its specificity and its sensitivity."""
        from scipy.optimize import brentq

        def balance(cutoff: float) -> float:
            return float(self.diseased.cdf(cutoff) - rho * (1 - self.healthy.cdf(cutoff)))

        low, high = self.span
        for _ in range(_MOST_WIDENINGS):
            if balance(low) <= 0 <= balance(high):
                # Only the relative tolerance applies, as a skewed marker's span dwarfs its cutoff.
                cutoff = brentq(balance, low, high, xtol=1e-300, maxiter=3000)
                Sp, missed = (float(part.cdf(cutoff)) for part in (self.healthy, self.diseased))
                return cutoff, Sp, 1 - missed
            low, high = (2 * low - high, high) if balance(low) > 0 else (low, 2 * high - low)
        raise InputError(
            f"Model {self.name!r} has no true point for rho={rho:g}. Check that both cdf "
            "functions rise from 0 to 1, and accept values outside the marker's range."
        )

    def error_rates(self) -> tuple[FloatArray, FloatArray]:
        """Return the false positive and false negative rates at a fine grid of rising cutoffs."""
        grid = np.sort(np.concatenate([probe(self.healthy), probe(self.diseased)]))
        return 1 - np.r_[0, self.healthy.cdf(grid), 1], np.r_[0, self.diseased.cdf(grid), 1]

    def least_favourable_prevalence(self, rho: float) -> float:
        """Return the prevalence at which the best cutoff's risk is highest; NaN if it is always 0.

        As a rule the true point is the best cutoff there, so the slope of the ROC curve gives it.
        In a dent of the curve the point is best at no prevalence, and the hull's slope counts.
        """
        below, above = (self.true_point(rho * (1 + step)) for step in (-_RHO_STEP, _RHO_STEP))
        saved, lost = rho * (above[1] - below[1]), below[2] - above[2]
        if not saved + lost > _ROUNDING:
            return math.nan
        alarms, missed = self.error_rates()

        def risks(prevalence: float) -> FloatArray:
            return (1 - prevalence) * rho * alarms + prevalence * missed

        tangent = saved / (saved + lost)
        if risks(tangent).min() >= (1 - self.true_point(rho)[2]) * (1 - 1e-9):
            return tangent
        low, high = 0.0, 1.0
        while high - low > _ROUNDING:
            middle = (low + high) / 2
            best = risks(middle).argmin()
            low, high = (middle, high) if missed[best] > rho * alarms[best] else (low, middle)
        return (low + high) / 2


def check_models(model: object, auc: object) -> list[Model]:
    """Turn the ``model`` and ``auc`` arguments into every model that they name."""
    if isinstance(model, Mapping):
        pairs = {str(name): model[name] for name in one_or_more("model", model)}
    else:
        items = one_or_more("model", model)
        if any(isinstance(item, str) for item in items):
            letters, aucs = check_choices("model", items, FREE_PARAMETERS), _check_aucs(auc)
            return [
                Model.of(letter, *thesis_pair(letter, FREE_PARAMETERS[letter][AUCS.index(a)]), a)
                for letter in letters
                for a in aucs
            ]
        pairs = {"custom": items}
    if auc is not None:
        raise InputError(
            f"Your own distributions fix the AUC, so auc={quoted(auc)} cannot apply. Leave it "
            "out, and pass n0= and n1= by name."
        )
    return [_own_model(name, pair) for name, pair in pairs.items()]


def check_rhos(rho: object) -> list[float]:
    """Check one ratio of costs or several; a repeat counts once."""
    values = one_or_more("rho", rho)
    checked = (check_number("rho", v, 1 / _LARGEST_RHO, _LARGEST_RHO, closed=True) for v in values)
    return list(dict.fromkeys(checked))


def _check_aucs(auc: object) -> list[float]:
    values = [] if auc is None else one_or_more("auc", auc)
    rounded = [round(check_number("auc", value), 6) for value in values]
    if not rounded or not set(rounded) <= set(AUCS):
        raise InputError(
            f"Models a to f are defined for auc=0.7, 0.8 and 0.9, not {quoted(auc)}. For another "
            "AUC, pass your own pair of distributions as model."
        )
    return list(dict.fromkeys(rounded))


def _own_model(name: str, pair: object) -> Model:
    parts = one_or_more("distribution", pair)
    if len(parts) != 2:
        raise InputError(
            "model must be a letter from 'a' to 'f', a pair of distributions (healthy, diseased) "
            f"or a dict of named pairs, not {quoted(pair)}."
        )
    for part, group in zip(parts, ("healthy", "diseased"), strict=True):
        check_distribution(part, group)
    model = Model.of(name, parts[0], parts[1])
    if model.auc < 0.5:
        warn(
            f"Model {name!r} has an AUC of {model.auc:g}, below 0.5. The pair is (healthy, "
            "diseased), and high values must point to disease: swap them, or negate the marker.",
            DataWarning,
        )
    return model


@suggests_arguments
def true_values(model: ModelArgument, auc: Numbers | None = None, rho: Numbers = 1) -> pd.DataFrame:
    """Compute the population's Generalized Symmetry point, as in Table 4.1 of the thesis.

    Parameters
    ----------
    model, auc, rho
        As in `simulate`: each may be one value or several.

    Returns
    -------
    DataFrame
        A row for each combination: ``model``, ``auc``, ``rho``, ``cutoff``, ``Specificity`` and
        ``Sensitivity``. Then ``minimax_risk``, the cutoff's expected cost, which is the same at
        every prevalence; the cheaper of the two errors costs 1. Last comes the
        ``least_favourable_prevalence``, at which the cutoff that is best for it costs most. That
        cost is the minimax risk, or less if the point lies in a dent of the ROC curve.

    References
    ----------
    López-Ratón, M. (2015). Optimal cutoff points for classification in diagnostic studies.
    PhD thesis, Universidade de Santiago de Compostela, sections 4.1, 4.2 and 4.4.1.

    Examples
    --------
    >>> true_values("a", 0.9, 4).round(3).iloc[0, -2:].to_dict()
    {'minimax_risk': 0.272, 'least_favourable_prevalence': 0.725}
    >>> true_values("f", 0.8, [0.5, 1]).loc[:, :"Sensitivity"].round(3)
      model  auc  rho  cutoff  Specificity  Sensitivity
    0     f  0.8  0.5   0.462        0.648        0.824
    1     f  0.8  1.0   0.577        0.733        0.733
    """
    rhos = check_rhos(rho)
    pairs = [(one, r) for one in check_models(model, auc) for r in rhos]
    rows = [(one.name, one.auc, r, *one.true_point(r)) for one, r in pairs]
    table = pd.DataFrame(rows, columns=["model", "auc", "rho", *PARAMETERS])
    table["minimax_risk"] = 1 - table[["Specificity", "Sensitivity"]].min(axis=1)
    table["least_favourable_prevalence"] = [one.least_favourable_prevalence(r) for one, r in pairs]
    return table
