"""The terms that the arguments ask for, and the data that no model can be fitted to."""

from collections.abc import Sequence

import numpy as np

from optimalcutpoints_py.core.arguments import check_choices, check_number, one_or_more
from optimalcutpoints_py.core.errors import InputError, listing, quoted
from optimalcutpoints_py.core.samples import Covariate
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.models.design import FEWEST_FOR_CURVE, Term, design_matrix
from optimalcutpoints_py.models.estimation import GROUPS

# A group needs this many subjects, and more for each coefficient beside the two intercepts.
_FEWEST, _FOR_MEAN, _FOR_SPREAD = 5, 3, 5
_WIDEST = 1e9  # a marker's range over its quartiles' distance, beyond which digits are lost


def check_marker(name: str, values: Sequence[FloatArray], has_power: bool) -> None:
    """Refuse a marker that has no distribution in a group, or none under this model."""
    pooled = np.concatenate(values)
    if has_power and pooled.min() <= 0:
        raise InputError(
            f'model="box-cox" needs a positive marker, but {quoted(name)} is zero or negative in '
            f'{np.count_nonzero(pooled <= 0):,} row(s). Use model="binormal" or model="kernel".'
        )
    scaled = [np.log(own) if has_power else own / 2 for own in values]
    span = np.ptp(np.concatenate(scaled))
    for group, own in zip(GROUPS, scaled, strict=True):
        _check_size(group, own.size, _FEWEST, "A fitted distribution", "Use optimal_cutpoints.")
        if np.ptp(own) == 0:
            raise InputError(
                f"{quoted(name)} is constant in the {group}, so it has no distribution to fit. "
                "Use optimal_cutpoints."
            )
        if span / _WIDEST > (np.ptp(np.quantile(own, [0.25, 0.75])) or np.ptp(own)):
            raise InputError(
                f"{quoted(name)} runs from {pooled.min():g} to {pooled.max():g}, over a billion "
                f"times the spread of most of the {group}. Check for codes of missing values, or "
                'use model="box-cox" or optimal_cutpoints.'
            )


def check_bandwidths(bandwidth: object, values: Sequence[FloatArray]) -> list[float]:
    """Return a bandwidth for each group, from one or a pair."""
    given = [check_number("bandwidth", each, 0) for each in one_or_more("bandwidth", bandwidth)]
    if len(given) > 2:
        raise InputError("bandwidth must be one number, or two: the healthy's and the diseased's.")
    widths = [given[0], given[-1]]
    for group, width, own in zip(GROUPS, widths, values, strict=True):
        if not 1e-6 < width / np.ptp(own) < 1e3:
            raise InputError(
                f"bandwidth={width:g} is out of all proportion to the range of the {group}, "
                f"{np.ptp(own):g}. Give it in the marker's unit, or leave it out."
            )
    return widths


def chosen_terms(
    covariates: Sequence[Covariate], matrices: Sequence[FloatArray], spread: object, spline: object
) -> tuple[Term, ...]:
    """Build the terms, and check that each group can estimate them."""
    names = [covariate.name for covariate in covariates]
    in_spread, curved = _named("spread", spread, names), _named("spline", spline, names)
    terms = []
    for number, covariate in enumerate(covariates):
        name, columns = covariate.name, [matrix[:, number] for matrix in matrices]
        pooled = np.concatenate(columns)
        term = Term(name, pooled.min(), pooled.max(), covariate.levels, name in in_spread)
        _check_values(term, columns)
        if name in curved:
            if not term.levels and min(np.unique(own).size for own in columns) >= FEWEST_FOR_CURVE:
                term = term.as_spline()
            elif not isinstance(spline, bool | np.bool_):
                raise _no_spline(name)
        terms.append(term)
    if curved and not any(term.curved for term in terms):
        raise _no_spline(names[0])
    plain = [term.unpenalised() for term in terms]
    needed = _FEWEST + sum(t.width * (_FOR_MEAN + _FOR_SPREAD * t.in_spread) for t in plain)
    for group, matrix in zip(GROUPS, matrices, strict=True):
        advice = "Use fewer covariates or levels, or leave out spline and spread."
        _check_size(group, len(matrix), needed, f"This model of {listing(names)}", advice)
        _check_independent(group, terms, matrix)
    return tuple(terms)


def _no_spline(name: str) -> InputError:
    return InputError(
        f"A spline needs a continuous covariate with at least {FEWEST_FOR_CURVE} distinct values "
        f"in each group, which {quoted(name)} is not. Leave it out of spline=."
    )


def _named(argument: str, value: object, names: list[str]) -> list[str]:
    if isinstance(value, bool | np.bool_):
        return names if value else []
    return list(check_choices(f"covariate in {argument}", value, names))


def _check_size(group: str, size: int, needed: int, subject: str, advice: str) -> None:
    if size < needed:
        raise InputError(
            f"Too few subjects: there are {size} {group}. {subject} needs at least {needed} in "
            f"each group. {advice}"
        )


def _check_values(term: Term, columns: Sequence[FloatArray]) -> None:
    fewest = _FOR_SPREAD if term.in_spread else 2
    for group, values in zip(GROUPS, columns, strict=True):
        levels = term.levels or ()
        sizes = np.bincount(values.astype(np.intp), minlength=len(levels)) if levels else ()
        for level, size in zip(levels, sizes, strict=True):
            if size < fewest:
                raise InputError(
                    f"Too few subjects: level {level!r} of {quoted(term.name)} has {size} {group}, "
                    f"and needs at least {fewest}. Merge it with another level or remove its rows."
                )
        if values.min() == values.max():
            raise InputError(
                f"The covariate {quoted(term.name)} is constant in the {group}; leave it out."
            )


def _check_independent(group: str, terms: Sequence[Term], matrix: FloatArray) -> None:
    """Name a covariate that those before it determine, and the ones that do."""
    straight = [Term(term.name, term.low, term.high, term.levels) for term in terms]
    design = design_matrix(straight, matrix)[:, 1:]
    design -= design.mean(axis=0)
    triangle = np.asarray(np.linalg.qr(design / np.linalg.norm(design, axis=0), mode="r"))
    owners = [term.name for term in straight for _ in range(term.width)]
    for column in np.flatnonzero(np.abs(np.diag(triangle)) < 1e-5)[:1]:
        weights = np.linalg.solve(triangle[:column, :column], triangle[:column, column])
        others = dict.fromkeys(owners[i] for i in np.flatnonzero(np.abs(weights) > 1e-3))
        others.pop(owners[column], None)
        raise InputError(
            f"The covariates are collinear: in the {group}, {quoted(owners[column])} follows from "
            f"{listing(others)}. Leave one of them out."
        )
