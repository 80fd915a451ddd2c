"""The thesis's simulation tables as printed, with a row for each number."""

from decimal import Decimal
from functools import cache
from itertools import product

import pandas as pd

from parity_checks.published.monte_carlo import printed_rows
from parity_checks.published.table import ILLEGIBLE

#: The model and the AUC of Tables 4.2 to 4.19, and the model of Tables 6.2 to 6.4.
ESTIMATOR_TABLES = {f"4.{n}": pair for n, pair in enumerate(product("abcdef", (0.7, 0.8, 0.9)), 2)}
SCENARIO_TABLES = {"6.2": "a", "6.3": "b", "6.4": "c"}
TABLE_NAMES = (*ESTIMATOR_TABLES, *SCENARIO_TABLES)
#: What names one estimator's row of measures. Chapter 6's ``method`` is the scale.
ROW = ["table", "n0", "n1", "rho", "method", "parameter"]


def their_trials(table: str) -> int:
    return 2000 if table in ESTIMATOR_TABLES else 1000


@cache
def printed_numbers(table: str) -> pd.DataFrame:
    """Return `ROW`, the ``measure``, its ``digits``, their ``power`` of ten, and their product.

    The product, ``printed``, is text, so that it keeps its last digit.
    """
    numbers, powers = [], {}
    for row in printed_rows(f"thesis_{table[0]}", table):
        columns = list(row)[5:]
        if row["n0"] == "power":
            powers = row
            continue
        for column in columns:
            method, _, measure = column.rpartition(" ")
            place = (table, int(row["n0"]), int(row["n1"]), float(row.get("rho", 1)))
            digits, power = row[column], powers[column]
            printed = digits if digits == ILLEGIBLE else f"{Decimal(digits).scaleb(int(power)):f}"
            estimator = method or row["scale"], row["parameter"]
            numbers.append((*place, *estimator, measure, digits, power, printed))
    return pd.DataFrame(numbers, columns=[*ROW, "measure", "digits", "power", "printed"])
