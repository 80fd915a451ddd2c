"""Table 6.1 of the thesis: the true AUCs and cutoffs of chapter 6's three models."""

from collections.abc import Iterator

from optimalcutpoints_py.gam.scenarios import CRITERIA, SCENARIOS, Criterion, TruePoint
from parity_checks.published.table import Cell, Table

# The AUC, then for each criterion the cutoff, the boundaries (on the risk scale only) and the
# sensitivity or Youden's index.
_PRINTED = {
    ("a", "risk"): "0.76 | 0.58 0.42 0.56 | 0.50 0.25 0.39 | 0.50 0.25 0.69",
    ("a", "marker"): "0.76 | 0.42 0.56 | 0.25 0.39 | 0.25 0.69",
    ("b", "risk"): "0.70 | 0.49 -0.80 0.53 0.51 | 0.50 -0.84 0.57 0.32 | 0.41 -0.61 0.34 0.64",
    ("b", "marker"): "0.61 | 0.42 0.44 | 0.56 0.26 | 0.11 0.58",
    ("c", "risk"): "0.86 | 0.52 0.46 2.51 0.77 | 0.50 0.48 2.49 0.57 | 0.49 0.50 2.48 0.78",
    ("c", "marker"): "0.51 | 2.17 0.46 | 2.49 0.30 | 1.51 0.50",
}
_OFF = "The last printed digit is one off: "
_MODEL_A = _OFF + "the index is 2 Phi(0.5) - 1."
_CROSSINGS = _OFF + "Youden's boundaries are where the two densities cross."
_INDEX = _OFF + "the index is Se + Sp - 1 where the two densities cross."
# The values that replace the printed ones come from R's pnorm, uniroot and integrate.
_EXPLAINED = {
    "a, risk, Youden: index": (_MODEL_A, "0.382925"),
    "a, marker, Youden: index": (_MODEL_A, "0.382925"),
    "b, marker, FPF=0.2: Se": (_OFF + "Se is 1 - Phi((0.4208 - 0.3) / 0.9).", "0.446609"),
    "b, risk, Youden: c1": (_CROSSINGS, "-0.829062"),
    "b, risk, Youden: c2": (_CROSSINGS + " The next row prints this one as 0.56.", "0.561205"),
    "b, risk, Youden: index": (_INDEX, "0.311158"),
    "b, marker, Youden: index": (_INDEX, "0.254977"),
    "c, risk, Youden: c1": (_CROSSINGS, "0.487117"),
    "c, marker, Youden: index": (_INDEX, "0.293312"),
}


def _entries(point: TruePoint, criterion: Criterion, scale: str) -> dict[str, float]:
    entries = {"cutoff": point.cutoff}
    if scale == "risk":
        entries |= {f"c{i}": boundary for i, boundary in enumerate(point.boundaries, start=1)}
    if criterion == "Youden":
        return entries | {"index": point.Se + point.Sp - 1}
    return entries | {"Se": point.Se}


def _cells() -> Iterator[Cell]:
    for (model, scale), row in _PRINTED.items():
        scenario, on_risk = SCENARIOS[model], scale == "risk"
        auc, *blocks = row.split(" | ")
        ours = scenario.risk_auc() if on_risk else scenario.marker_auc()
        yield Cell(f"{model}, {scale}: AUC", auc, ours)
        for criterion, block in zip(CRITERIA, blocks, strict=True):
            point = (scenario.risk_point if on_risk else scenario.marker_point)(criterion)
            entries = _entries(point, criterion, scale)
            for (name, ours), printed in zip(entries.items(), block.split(), strict=True):
                label = f"{model}, {scale}, {criterion}: {name}"
                reason, pinned = _EXPLAINED.get(label, ("", None))
                yield Cell(label, printed, ours, reason=reason, pinned=pinned)


TABLES = [Table("thesis-6.1", "True values of the three models of chapter 6", _cells)]
