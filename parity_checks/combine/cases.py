"""Samples for the regressions, and R's fits to them."""

from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py import load_dataset
from optimalcutpoints_py.core.types import FloatArray
from parity_checks.published import kang, meisner
from parity_checks.published.meisner_simulations import Population
from parity_checks.r_session import run_r

Classes = list[FloatArray]

# The second fit swaps nlminb, which stops early where the loss is flat, for an exact line search.
_BIANCO_YOHAI = """
    fit <- function(estimator) {
        found <- suppressMessages(suppressWarnings(estimator(x, y, initwml = FALSE)))
        list(coefficients = as.vector(found$coefficients), loss = found$objective)
    }
    exact <- robustbase::BYlogreg
    environment(exact) <- new.env(parent = environment(exact))
    environment(exact)$nlminb <- function(start, objective, ...) {
        near <- stats::nlminb(start, objective, ...)$par
        slope <- function(s) objective(s * (1 + 1e-4)) - objective(s * (1 - 1e-4))
        list(par = uniroot(slope, near * c(0.99, 1.01), extendInt = "upX", tol = 1e-14)$root)
    }
    list(released = fit(robustbase::BYlogreg), exact = fit(exact))
"""
_POLR = """
    # Scaled, or polr's quasi-Newton search stops short of the maximum.
    z <- scale(x)
    fit <- suppressWarnings(MASS::polr(
        factor(y) ~ z, start = c(rep(0, ncol(z)), -1, 1),
        control = list(reltol = 1e-15, maxit = 1e4)
    ))
    slopes <- coef(fit) / attr(z, "scaled:scale")
    list(slopes = slopes, cuts = fit$zeta + sum(slopes * attr(z, "scaled:center")))
"""
_GLM = """
    fit <- suppressWarnings(glm(y ~ x, family = binomial, control = list(epsilon = 1e-14)))
    list(slopes = coef(fit)[-1], cuts = -coef(fit)[1])
"""


def stacked(classes: Classes) -> dict[str, Any]:
    """Return the markers ``x`` and the class numbers ``y``, a row per subject."""
    sizes = [len(rows) for rows in classes]
    return {"x": np.vstack(classes), "y": np.repeat(np.arange(len(classes)), sizes)}


def r_bianco_yohai(classes: Classes) -> Any:
    return run_r(_BIANCO_YOHAI, **stacked(classes))


def r_logistic(classes: Classes) -> Any:
    """Fit with glm to two classes, or with polr to three."""
    return run_r(_GLM if len(classes) == 2 else _POLR, **stacked(classes))


def _by_class(markers: Any, status: Any) -> Classes:
    matrix = np.asarray(markers, dtype=float)
    return [matrix[np.asarray(status) == value] for value in np.unique(status)]


def bundled(n_classes: int) -> dict[str, Classes]:
    """Return real markers; three classes are made by banding one more variable."""
    pima, pancreas = load_dataset("pima"), load_dataset("pancreas")
    if n_classes == 3:
        others = pima[meisner.MARKERS].drop(columns="glu")
        return {"pima": _by_class(others, pd.cut(pima["glu"], [0, 99, 139, 999], labels=False))}
    scaled = meisner.scaled_pima("te")
    return {
        "pima": _by_class(pima[meisner.MARKERS], pima["type"]),
        "pima as in the paper": _by_class(scaled[meisner.MARKERS], scaled["type"]),
        "pancreas": _by_class(np.log(pancreas[["ca199", "ca125"]]), pancreas["status"]),
    }


def seeded(n_classes: int, seed: int) -> Classes:
    """Draw from the papers' settings, or markers in mixed units with a few outliers."""
    rng = np.random.default_rng([n_classes, seed])
    if seed % 2 and n_classes == 2:
        link = ("logistic", "piecewise logistic")[seed // 2 % 2]
        return _by_class(*Population(link).draw(200, rng))
    if seed % 2:
        setting = ("normal", "log-normal", "copula")[seed % 3]
        return _by_class(kang.draw(setting, kang.RISING, rng), kang.STAGE)
    status, n_markers = rng.integers(n_classes, size=90), rng.integers(2, 6)
    markers = rng.normal(size=(90, n_markers)) + 0.7 * status[:, None]
    markers[:3] *= 4
    if seed % 4:
        markers = markers * 10.0 ** rng.integers(-1, 3, n_markers) + rng.normal(0, 5, n_markers)
    return _by_class(markers, status)
