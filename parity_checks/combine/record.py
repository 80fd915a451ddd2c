"""Record the fits of robustbase's BYlogreg, MASS's polr and glm."""

from typing import Any

from parity_checks.combine.cases import Classes, bundled, r_bianco_yohai, r_logistic, seeded
from parity_checks.combine.early_polr import r_volumes
from parity_checks.published.kang import POPULATIONS
from parity_checks.recordings import save_recording

N_SEEDED = 24


def _fits(classes: Classes) -> dict[str, Any]:
    robust = {"robust": r_bianco_yohai(classes)} if len(classes) == 2 else {}
    return {"logistic": r_logistic(classes), **robust}


def record() -> None:
    output: dict[str, Any] = {}
    for n_classes in (2, 3):
        for name, classes in bundled(n_classes).items():
            output[f"{n_classes} {name}"] = _fits(classes)
        for seed in range(N_SEEDED):
            # The samples are stored too, since NumPy does not promise the same draws for ever.
            classes = [rows.round(4) for rows in seeded(n_classes, seed)]
            stored = [rows.tolist() for rows in classes]
            output[f"{n_classes} {seed}"] = {"classes": stored, **_fits(classes)}
    save_recording("combine", output, "robustbase", "MASS")
    save_recording("kang_polr", {number: r_volumes(number) for number in POPULATIONS}, "MASS")
