"""How often the bootstrap intervals hold the AUC that the fitted curve has in the population.

Run with ``python -m parity_checks.gam.coverage``; it takes about seven minutes of CPU time.
"""

import numpy as np

from optimalcutpoints_py.core.samples import Sample
from optimalcutpoints_py.gam.bootstrap import bootstrap_aucs
from optimalcutpoints_py.gam.curve import fit_risk_curve
from optimalcutpoints_py.gam.scenarios import SCENARIOS, Scenario

TRIALS, RESAMPLES, GROUP_SIZE = 150, 199, 75
ROWS = ("risk", "corrected", "out_of_bag")
MODELS = {"useless marker": Scenario(SCENARIOS["a"].healthy, SCENARIOS["a"].healthy)} | {
    f"model {name}": scenario for name, scenario in SCENARIOS.items()
}


def trial(scenario: Scenario, rng: np.random.Generator) -> list[float]:
    """Return the error and the cover of the apparent, the corrected and the out-of-bag AUC."""
    sample = Sample(*scenario.draw(GROUP_SIZE, GROUP_SIZE, rng))
    curve = fit_risk_curve(sample.healthy, sample.diseased)
    truth = scenario.auc_of(curve.log_odds)
    rows = bootstrap_aucs(
        sample,
        curve,
        direction="<",
        gamma=1.0,
        n_resamples=RESAMPLES,
        conf_level=0.95,
        rng=rng,
        n_jobs=1,
        progress=False,
    )
    return [x for auc, lower, upper in rows[1:] for x in (auc - truth, lower <= truth <= upper)]


def main() -> None:
    print("| population |", *(f"`{row}`: bias | coverage |" for row in ROWS))
    print("| --- " * 7 + "|")
    for seed, (name, scenario) in enumerate(MODELS.items()):
        rng = np.random.default_rng(seed)
        means = np.mean([trial(scenario, rng) for _ in range(TRIALS)], axis=0)
        cells = [f"{bias:+.3f} | {cover:.0%}" for bias, cover in means.reshape(-1, 2)]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
