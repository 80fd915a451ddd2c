"""Who was analysed: the rows used, the groups' sizes and the marker's values in each."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.commands.data import Data
from optimalcutpoints_py.core.errors import listing
from optimalcutpoints_py.core.levels import GLOBAL, level_name
from optimalcutpoints_py.core.phrases import group_sizes
from optimalcutpoints_py.core.samples import Sample, Study
from optimalcutpoints_py.core.types import FloatArray

_QUANTILES = {"min": 0, "q1": 0.25, "median": 0.5, "q3": 0.75, "max": 1}


def group_names(data: Data) -> tuple[str, str]:
    """Name a sample's two groups. An event is one at any time of the follow-up."""
    return ("no event", "event") if data.time else ("healthy", "diseased")


def sizes(study: Study, levels: Iterable[str] | None = None) -> tuple[int, int]:
    """Count the healthy and the diseased subjects; a row of a frequency table is several."""
    total = np.zeros(2, np.int64)
    for level in study.samples if levels is None else levels:
        sample = study.samples[level]
        if sample.weights is not None and study.design == "sample":
            total += [int(counts.sum()) for counts in sample.weights]
        else:
            total += [sample.healthy.size, sample.diseased.size]
    return int(total[0]), int(total[1])


def with_sizes(table: pd.DataFrame, data: Data, study: Study) -> pd.DataFrame:
    """Add to each row for CSV its level's sizes, the number left out and the marker's name."""
    if data.time is None:  # those results count their own events
        by_level = {level: sizes(study, [level]) for level in study.samples}
        levels = table["level"] if study.covariate_name else [GLOBAL] * len(table)
        for group, name in enumerate(("n_healthy", "n_diseased")):
            table = table.assign(**{name: [by_level[level][group] for level in levels]})
    return table.assign(n_dropped=study.n_dropped, marker=study.marker_name)


def diseased_tags(data: Data, studies: Mapping[str, Study]) -> list[str]:
    """List the statuses that counted as diseased, or as the event."""
    if data.time is not None and "tag_event" in data.tags:
        return data.names_of("tag_event")
    found = dict.fromkeys(v for one in studies.values() for v in one.data.iloc[:, 1].unique())
    others = [tag for tags in data.tags.values() for tag in tags] or [0]
    return [level_name(value) for value in found if value not in others]


def subjects_phrase(data: Data, study: Study) -> str:
    """Write ``45 healthy and 96 diseased``, or ``161 with the event and 257 without``."""
    healthy, diseased = sizes(study)
    if data.time is None:
        return group_sizes(healthy, diseased)
    return f"{diseased:,} with the event and {healthy:,} without"


def rows_sentences(data: Data, studies: Mapping[str, Study]) -> list[str]:
    """Count the rows that were used and those that were not. Markers that agree share a line."""
    by_sentence: dict[str, list[str]] = {}
    for marker, study in studies.items():
        by_sentence.setdefault(_rows_sentence(data, study), []).append(marker)
    if len(data.markers) == 1:
        return list(by_sentence)
    return [f"{listing(markers)}: {sentence}" for sentence, markers in by_sentence.items()]


def _rows_sentence(data: Data, study: Study) -> str:
    others = data.table.columns[len(data.markers) :].drop(list(data.weighting.values()))
    missing = data.table[[study.marker_name, *others]].isna()
    left_out = missing.index[missing.any(axis=1)]
    n_used = sum(one.healthy.size + one.diseased.size for one in study.samples.values())
    sentence = f"Used {n_used:,} of {len(missing):,} rows"
    if "counts" in data.weighting:
        sentence += f", which stand for {sum(sizes(study)):,} subjects"
    sentence += f": {subjects_phrase(data, study)}."
    if left_out.size:
        sentence += (
            f" Left out {left_out.size:,} with a missing value in "
            f"{listing(missing.columns[missing.any()])}: "
            f"row{'s' * (left_out.size > 1)} {listing(left_out)}."
        )
    if n_empty := len(missing) - n_used - left_out.size:
        sentence += f" Left out {n_empty:,} with 0 in {listing(data.weighting.values())}."
    return sentence


def weighted_groups(sample: Sample) -> list[tuple[FloatArray, FloatArray]]:
    """Return the healthy's and the diseased's values, each with their weights."""
    groups = sample.healthy, sample.diseased
    weights = sample.weights or [np.ones(values.size) for values in groups]
    return list(zip(groups, weights, strict=True))


def describe_groups(data: Data, studies: Mapping[str, Study]) -> pd.DataFrame:
    """Describe each marker in each level and group. Grades have no mean, and show by name."""
    rows = []
    for marker, study in studies.items():
        for level, sample in study.samples.items():
            groups = zip(
                group_names(data), sizes(study, [level]), weighted_groups(sample), strict=True
            )
            for group, n, (values, weights) in groups:
                row = {"level": level, "group": group, "n": n}
                if n:  # every follow-up may end in the event
                    row |= _statistics(values, weights * (n / weights.sum()), study.marker_labels)
                rows.append(row | ({"marker": marker} if len(data.markers) > 1 else {}))
    return pd.DataFrame(rows)


def _statistics(
    values: FloatArray, counts: FloatArray, labels: tuple[str, ...] | None
) -> dict[str, Any]:
    """Give what the rows would, each repeated ``counts`` times."""
    order, n = values.argsort(), round(counts.sum())
    ranks = (n - 1) * np.array(list(_QUANTILES.values()))
    below, above = (
        values[order[np.searchsorted(counts[order].cumsum(), whole + 0.5).clip(max=order.size - 1)]]
        for whole in (np.floor(ranks), np.ceil(ranks))
    )
    below[0], above[0], below[-1], above[-1] = values[order[[0, 0, -1, -1]]]
    if labels is not None:
        names = [labels[int(code) - 1] for code in below]
        return {"mean": np.nan, "sd": np.nan} | dict(zip(_QUANTILES, names, strict=True))
    with np.errstate(all="ignore"):  # a marker may be infinite
        mean = np.average(values, weights=counts)
        sd = np.sqrt(np.sum(counts * (values - mean) ** 2) / (n - 1)) if n > 1 else np.nan
        quantiles = np.where(below == above, below, below + ranks % 1 * (above - below))
    return {"mean": mean, "sd": sd} | dict(zip(_QUANTILES, quantiles, strict=True))
