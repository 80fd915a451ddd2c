"""Whether the data agree with the model: the errors' law, the mean's shape and the spread."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import fdtrc, kolmogorov

from optimalcutpoints_py.core.shapiro_wilk import shapiro_wilk_pvalue
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.models.design import BENDS, FEWEST_FOR_CURVE
from optimalcutpoints_py.models.estimation import GROUPS, Problem
from optimalcutpoints_py.models.laws import Law, Normal
from optimalcutpoints_py.models.model import Model

_SIGNIFICANCE = 0.05  # of all the checks together
_MOST_FOR_SHAPIRO = 5000
_ADVICE = {
    "normality": "the errors are not normal; try {other}",
    "smoothing": "the kernels do not follow the data, as with many ties or a pile at a limit of "
    "detection; try a smaller bandwidth, or optimal_cutpoints",
    "straight mean": "the mean is not a straight line; try spline=True",
    "constant spread": "the spread changes with the covariates; try spread=True",
}


def check_fit(problem: Problem, model: Model) -> pd.DataFrame:
    """Return each check's p-value, and whether it passes by Bonferroni's rule."""
    rows = [
        (name, *check)
        for number, name in enumerate(GROUPS)
        for check in _checks(problem, number, model.groups[number].law)
    ]
    table = pd.DataFrame(rows, columns=["group", "check", "pvalue"])
    table["passed"] = table["pvalue"] >= _SIGNIFICANCE / len(rows)
    return table


def describe_misfit(checks: pd.DataFrame, model: Model) -> str | None:
    """Say which checks failed and what to try; None if all passed."""
    other = 'errors="empirical"' if model.terms else 'model="kernel"'
    other = other if model.scale.has_power else f'model="box-cox" or {other}'
    faults: dict[str, list[str]] = {}
    for group, check, pvalue, passed in checks.itertuples(index=False):
        if not passed:
            faults.setdefault(check, []).append(f"the {group} (p = {pvalue:.2g})")
    sentences = [
        f"In {' and '.join(groups)} {_ADVICE[check].format(other=other)}."
        for check, groups in faults.items()
    ]
    opening = "The model does not fit, so its cutoffs and limits may be biased."
    return " ".join([opening, *sentences]) if faults else None


def _checks(problem: Problem, group: int, law: Law) -> Iterator[tuple[str, float]]:
    if isinstance(law, Normal):
        yield "normality", _normality(law.errors)
    else:
        n = law.errors.size
        fitted = 1 - law.survival(law.errors[None], np.zeros((1, 1), np.intp))[0]
        distance = np.abs(fitted - (np.arange(n) + 0.5) / n).max() + 0.5 / n
        yield "smoothing", float(kolmogorov(math.sqrt(n) * distance))
    if not problem.terms:
        return
    regression, fit = problem.regressions[group], problem.solve(group)
    columns = list(zip(problem.terms, problem.covariates[group].T, strict=True))
    bends = [
        replace(term, curved=BENDS).columns(values)[:, 1:]
        for term, values in columns
        if not (term.levels or term.curved) and np.unique(values).size >= FEWEST_FOR_CURVE
    ]
    others = [term.unpenalised().columns(values) for term, values in columns if not term.in_spread]
    residuals, relative = fit.residuals[0], regression.relative_spread(fit.spread).T
    candidates = {
        "straight mean": (residuals, regression.mean / relative, [b / relative for b in bends]),
        # Glejser's test. Squared residuals would reject too often in the far tail.
        "constant spread": (np.abs(residuals - np.median(residuals)), regression.spread, others),
    }
    for name, (response, kept, added) in candidates.items():
        if added and not math.isnan(pvalue := _f_test(response, kept, np.hstack(added))):
            yield name, pvalue


def _normality(errors: FloatArray) -> float:
    """Shapiro and Wilk's test, or where there are too many values for it, Jarque and Bera's."""
    if errors.size <= _MOST_FOR_SHAPIRO:
        return shapiro_wilk_pvalue(errors)
    z = (errors - errors.mean()) / errors.std()
    return math.exp(-z.size / 12 * (np.mean(z**3) ** 2 + (np.mean(z**4) - 3) ** 2 / 4))


def _f_test(response: FloatArray, kept: FloatArray, added: FloatArray) -> float:
    """Test whether added columns explain more of a response; NaN if the subjects are too few."""
    squares, ranks = [], []
    for design in (kept, np.hstack([kept, added])):
        coefficients, _, rank, _ = np.linalg.lstsq(design, response, rcond=1e-9)
        squares.append(float(np.sum((response - design @ coefficients) ** 2)))
        ranks.append(rank)
    extra, df = ranks[1] - ranks[0], response.size - ranks[1]
    if extra < 1 or df < 3 or squares[1] == 0:
        return math.nan
    return float(fdtrc(extra, df, max(squares[0] / squares[1] - 1, 0) * df / extra))
