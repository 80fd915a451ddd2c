"""The combination with the largest volume under the ROC surface."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from optimalcutpoints_py.combine.fitting import combined
from optimalcutpoints_py.combine.methods import DEFAULT_GRID, Method, check_grid
from optimalcutpoints_py.combine.result import Combination
from optimalcutpoints_py.combine.rule import Fitted, Note
from optimalcutpoints_py.core.arguments import check_choice, check_flag, suggests_arguments
from optimalcutpoints_py.core.display import Summary
from optimalcutpoints_py.core.errors import DataWarning
from optimalcutpoints_py.core.levels import level_name
from optimalcutpoints_py.core.resampling import Seed, generator
from optimalcutpoints_py.inputs.samples import read_ordered_panel
from optimalcutpoints_py.three_class.classes import three_labels
from optimalcutpoints_py.three_class.surface import roc_surface
from optimalcutpoints_py.three_class.volume import TIE_RULES, empirical_vus

METHODS = ("SSD1", "SSD2", "PSD1", "PSD2", "SW1", "SW2", "Min-Max", "Cum-Logistic")
_VISIBLE_CHANGE = 5e-5  # in a VUS printed to four decimals


def _tie_remark(weighted: float) -> str:
    return (
        "Tied scores count as out of order; with the weights for ties that three_class.vus uses, "
        f"this score has a training VUS of {weighted:.7g}."
    )


def _tie_notes(strict: float, weighted: float) -> tuple[Note, ...]:
    if weighted - strict <= _VISIBLE_CHANGE:
        return ()
    advice = 'Choose ties="strict", as in Kang et al., or ties="weighted".'
    message = f"The training VUS is {strict:.7g}. {_tie_remark(weighted)} {advice}"
    return (Note(message, DataWarning),)


@dataclass(frozen=True, eq=False, repr=False)
class VusCombination(Combination):
    """The result of `max_vus`.

    Attributes
    ----------
    coefficients : Series
        In the markers' own units, scaled so that the first other than 0 is 1 or -1.
    vus : float
        The empirical VUS in the training data, which is optimistic.
    cv_vus : float or None
        The mean VUS in the held-out folds; None without ``cv``.
    class_scores : tuple of three Series
        The training scores, ready for ``three_class.youden(*fit.class_scores)``.
    method, ties, markers, converged, notes
    """

    vus: float
    ties: str

    @property
    def cv_vus(self) -> float | None:
        """The mean VUS in the held-out folds."""
        return self._cross_validated(0)

    def summary(self) -> Summary:
        """Report the coefficients and the accuracy."""
        weighted = empirical_vus([np.sort(scores) for scores in self._class_scores], "weighted")
        remark = _tie_remark(weighted)
        is_news = weighted != self.vus and not any(remark in note for note in self.notes)
        return self._report("the VUS", {"VUS": self.vus}, *[remark] * is_news)

    def plot(self, ax: Any = None) -> Any:
        """Draw the score's ROC surface in the training data on 3-D Axes, and return them."""
        title = f"{self.method}, training VUS {self.vus:.3f}"
        return roc_surface(*self.class_scores).plot(ax, title=title)


@suggests_arguments
def max_vus(
    markers: object,
    status: object,
    order: object,
    data: object = None,
    method: str = "SW1",
    *,
    ties: str | None = None,
    n_grid: int = DEFAULT_GRID,
    standardize: bool = False,
    cv: int | None = None,
    rng: Seed = None,
    n_jobs: int | None = None,
) -> VusCombination:
    """Combine several markers into the score with the largest VUS for three ordered classes.

    Parameters
    ----------
    markers, status, data
        As in `max_auc`.
    order : sequence
        The three values of ``status``, in the order in which the score should rise.
    method : {"SW1", "SW2", "SSD1", "SSD2", "PSD1", "PSD2", "Min-Max", "Cum-Logistic"}
        ``"SW1"`` and ``"SW2"`` add one marker at a time, from the best down or from the worst
        up. The scaled (SSD) and penalised (PSD) stochastic distances assume normal markers; they
        weigh the overall mean by class size (1) or not (2). ``"Min-Max"`` weighs each subject's
        largest and smallest marker. ``"Cum-Logistic"`` is proportional-odds regression.
    ties : {"strict", "weighted"}, optional
        Count tied scores as out of order, as Kang et al. do, or with the weights 1/2 and 1/6 that
        are the default of `three_class.vus`. Prefer the weights for markers with few values.
        The default is ``"strict"``, with a warning if the weights would give another VUS.
    n_grid : int
        The odd number of weights from -1 to 1 that a search tries for each term.
    standardize : bool
        Centre the markers and scale them to unit variance first. Only ``"Min-Max"`` and the PSD
        methods depend on it.
    cv, rng, n_jobs
        As in `max_auc`.

    Returns
    -------
    VusCombination

    References
    ----------
    Kang, Tian, Xiong and Crane, Linear combinations of biomarkers to improve overall diagnostic
    accuracy with three ordinal diagnostic categories.

    Examples
    --------
    >>> import numpy as np
    >>> from optimalcutpoints_py import combine
    >>> stage = np.repeat([0, 1, 2], 50)
    >>> markers = np.random.default_rng(1).normal(size=(150, 3)) + np.outer(stage, [1, 1, 0.5])
    >>> fit = combine.max_vus(markers, stage, [0, 1, 2], method="SSD1")
    >>> round(fit.vus, 2)
    0.84
    """
    chosen = Method(
        check_choice("method", method, METHODS),
        check_grid(n_grid),
        check_flag("standardize", standardize),
        "strict" if ties is None else check_choice("ties", ties, TIE_RULES),
    )
    labels, random = three_labels(order), generator(rng)
    panel = read_ordered_panel(markers, status, labels, data)

    def describe(fitted: Fitted) -> tuple[dict[str, Any], tuple[Note, ...]]:
        volume = chosen.accuracy(fitted.rule, panel.groups)
        notes: tuple[Note, ...] = ()
        if ties is None:
            weighted = replace(chosen, ties="weighted").accuracy(fitted.rule, panel.groups)
            notes = _tie_notes(volume, weighted)
        return {"vus": volume, "ties": chosen.ties}, notes

    names = [level_name(label) for label in labels]
    return combined(
        VusCombination, chosen, panel, describe, cv=cv, rng=random, n_jobs=n_jobs, class_names=names
    )
