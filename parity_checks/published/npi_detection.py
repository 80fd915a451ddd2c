"""Coolen-Maturi: combinations of markers under limits of detection.

Tables 2 to 4 need data that the project does not ship; see docs/evidence/npi.md.
"""

from collections.abc import Iterator

from optimalcutpoints_py import load_dataset, npi
from parity_checks.published.table import Cell, Table

MARKERS = ["ca199", "ca125"]
BOUNDS = ("empirical", "lower", "upper")  # the paper's order
SCENARIOS: dict[str, list[tuple[float, float] | None]] = {
    "A": [None, None],
    "B": [(4.5, 5000), (6, 100)],
    "C": [(11, 5000), (6, 80)],
}
ALONE = {
    "A": ("0.8614 0.8347 0.8664", "0.7056 0.6830 0.7158"),
    "B": ("0.8755 0.8328 0.8688", "0.6931 0.6809 0.7175"),
    "C": ("0.8696 0.8068 0.9024", "0.6936 0.6792 0.7198"),
}
# For each bound, the weight of ca125 and the AUC. The first weight is 1, or 1 less the second.
COMBINED = {
    ("A", "pepe-thompson"): ("0.39 0.8937", "0.39 0.8669", "0.39 0.8969"),
    ("A", "simplex"): ("0.280 0.8937", "0.280 0.8669", "0.280 0.8969"),
    ("B", "pepe-thompson"): ("0.39 0.8939", "0.42 0.7494", "0.42 0.9216"),
    ("B", "simplex"): ("0.276 0.8939", "0.295 0.7496", "0.295 0.9218"),
    ("C", "pepe-thompson"): ("0.39 0.9069", "0.07 0.6796", "0.48 0.9704"),
    ("C", "simplex"): ("0.276 0.9069", "0.069 0.6813", "0.325 0.9704"),
}


def _pancreas() -> Iterator[Cell]:
    data = load_dataset("pancreas")
    for scenario, limits in SCENARIOS.items():
        for marker, pair, row in zip(MARKERS, limits, ALONE[scenario], strict=True):
            fit = npi.auc(data[marker][data.status == 0], data[marker][data.status == 1], pair)
            for bound, printed in zip(BOUNDS, row.split(), strict=True):
                yield Cell(f"{scenario} {marker} {bound} AUC", printed, getattr(fit, bound))
        for search in ("pepe-thompson", "simplex"):
            optima = npi.max_auc(
                MARKERS, "status", 0, data, limits=limits, log=True, search=search
            ).alternatives
            for bound, row in zip(BOUNDS, COMBINED[scenario, search], strict=True):
                (weight, area), ours = row.split(), optima.loc[f"best {bound}"].to_dict()
                yield Cell(f"{scenario} {search} {bound} weight", weight, ours["coef ca125"])
                yield Cell(f"{scenario} {search} {bound} AUC", area, ours[bound])


TABLES = [Table("coolen-maturi-1", "NPI under limits of detection, pancreas data", _pancreas)]
