"""How far each estimator of Youden's cutoff falls from the truth."""

import numpy as np

from optimalcutpoints_py import model_cutpoints, optimal_cutpoints
from parity_checks.models import populations as p
from parity_checks.models.coverage import Case

_POPULATIONS = {
    "normals": p.NORMALS,
    "lognormals": p.LOGNORMALS,
    "gammas": p.GAMMAS,
    "t, 3 df": p.HEAVY_TAILS,
    "bimodal": p.BIMODAL,
}
CASES = [Case(name, own, "all", (n, n)) for name, own in _POPULATIONS.items() for n in (30, 200)]


def errors(case: Case, trials: int, rng: np.random.Generator) -> dict[str, float]:
    """Return each root mean squared error as a share of the empirical cutoff's.

    "checked" takes Box-Cox unless its check of the fit fails, and then the kernel.
    """
    truth, found = case.population.truth(["Youden"], 0.5)["Youden"]["cutoff"], []
    for _ in range(trials):
        call = "y", "status", 0, "Youden", case.population.sample(case.sizes, rng)
        fits = {m: model_cutpoints(*call, model=m) for m in ("binormal", "box-cox", "kernel")}
        fits["checked"] = fits["box-cox" if fits["box-cox"].checks["passed"].all() else "kernel"]
        each = [optimal_cutpoints(*call), *fits.values()]
        found.append([fit.to_frame()["cutoff"].iloc[0] for fit in each])
    empirical, *others = np.sqrt(np.mean((np.array(found) - truth) ** 2, axis=0))
    return dict(zip(fits, others / empirical, strict=True))
