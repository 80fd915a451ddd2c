"""Judge each number of the thesis's simulation tables, and give the cause of an outlier."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from parity_checks.published.simulation_misprints import Place, contradictions
from parity_checks.published.simulation_printed import ROW, printed_numbers, their_trials
from parity_checks.published.simulation_rule import LIMIT, standardised_difference
from parity_checks.published.table import ILLEGIBLE, Cell, Verdict

#: Rows that cannot be what the thesis ran, and leave nothing to pin ours to: a query on
#: `printed_numbers`, and the reason.
WRONG_ROWS = {
    "table == '4.3' and rho >= 2 and (n1 > 30 or rho > 2)": (
        "Table 4.3 repeats these 14 rows from Table 4.4, whose AUC is 0.9."
    ),
    "table == '4.7' and (rho == 10 or rho == 4 and n0 > 30)": (
        "In 7 of these 8 settings of Table 4.7, the sensitivity's width is not rho times the "
        "specificity's. In the last it is illegible, and the cutoff's row is nearly Table 4.6's."
    ),
}
#: Likewise, the outliers that a second run confirmed, and what is known of them.
LASTING = {
    "table == '6.3' and measure == 'MSE' and parameter in ('lower_boundary', 'upper_boundary')": (
        "Our boundaries vary more, and so do mgcv's on the same samples. The thesis does not say "
        "what it did when a curve crosses the cutoff once, or more than twice."
    ),
    "table == '6.4' and measure == 'MSE' and method == 'risk' and parameter == 'cutoff'": (
        "Our cutoff varies more. On the same samples mgcv's P-spline gives our value, and its "
        "default spline closes a third of the gap. The thesis does not give its spline's size."
    ),
}


@dataclass(frozen=True)
class Number(Cell):
    """A simulated cell of the thesis, judged by `standardised_difference`.

    Attributes
    ----------
    error, trials : our standard error, and the number of trials that it rests on.
    """

    place: Place = field(kw_only=True)
    error: float = field(kw_only=True)
    trials: int = field(kw_only=True)

    def distance(self, number: str) -> float:
        table, *_, measure = self.place
        return standardised_difference(
            measure, self.ours, self.error, self.trials, float(number), their_trials(table)
        )

    @property
    def z(self) -> float:
        return math.nan if self.printed == ILLEGIBLE else self.distance(self.printed)

    @property
    def verdict(self) -> Verdict:
        if self.printed == ILLEGIBLE:
            return Verdict.ILLEGIBLE
        if not (math.isfinite(self.ours) and math.isfinite(self.error)):
            return Verdict.FAILS
        # To be near a row that the thesis cannot have run is no agreement.
        if abs(self.z) <= LIMIT and self.reason not in WRONG_ROWS.values():
            return Verdict.MONTE_CARLO
        if self.pinned:
            return Verdict.PINNED if abs(self.distance(self.pinned)) <= LIMIT else Verdict.FAILS
        is_known = self.not_reproduced and not math.isnan(self.z)
        return Verdict.NOT_REPRODUCED if is_known else Verdict.FAILS


def judge(table: str, ours: pd.DataFrame) -> list[Number]:
    """Return a cell for each printed number of the rows that `run_table` gave."""
    numbers = printed_numbers(table).assign(known="")
    for query, reason in (LASTING | WRONG_ROWS).items():
        numbers.loc[numbers.query(query).index, "known"] = reason
    both = numbers.merge(ours.assign(mean_se=ours["bias_se"]), on=ROW)
    return [_number(row) for row in both.to_dict("records")]


def _number(row: dict[Any, Any]) -> Number:
    place = table, n0, n1, rho, *names, measure = tuple(row[key] for key in (*ROW, "measure"))
    number = Number(
        f"({n0}, {n1}), rho {rho:g}: {' '.join(names)} {measure}",
        row["printed"],
        row[measure],
        place=place,
        error=row[f"{measure}_se"],
        trials=row["trials"],
    )
    if number.verdict is not Verdict.FAILS and row["known"] not in WRONG_ROWS.values():
        return number
    number = replace(number, label=f"{number.label}, z {number.z:.1f}")
    if row["known"]:
        return replace(number, reason=row["known"], not_reproduced=True)
    for value, source in contradictions(table).get(place, []):
        reason = (
            f"Misprinted, or misread in our copy: it contradicts {source}, which gives the pin."
        )
        mended = replace(number, reason=reason, pinned=f"{value:.4g}")
        if mended.verdict is Verdict.PINNED:
            return mended
    return number
