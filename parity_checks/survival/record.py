"""Record maxstat's searches and timeROC's curves, with the cohorts behind them."""

import numpy as np

from parity_checks.recordings import save_recording
from parity_checks.survival import peers

N_SEEDED = 60
SHARES = [(0.1, 0.9), (0.25, 0.75), (0.05, 0.6)]


def searches() -> list[dict[str, object]]:
    lung = peers.lung()
    lung["status"] = [status - 1 for status in lung["status"]]
    cohorts = [peers.pbc(), lung, peers.pbc("albumin"), peers.pbc("stage")]
    cases = [(cohort, SHARES[0]) for cohort in cohorts]
    cases += [(peers.seeded_cohort(seed), SHARES[seed % 7 % 3]) for seed in range(N_SEEDED)]
    return [{"cohort": c, "shares": s, **peers.maxstat(c, s)} for c, s in cases]


def curves() -> list[dict[str, object]]:
    # timeROC leaves out an event exactly at the horizon, so no horizon is an observed time.
    days = [365.5, 1825.5, 3650.5]
    cases = [(peers.pbc(), days), (peers.pbc(competing=True), days[1:])]
    for seed in range(N_SEEDED):
        cohort = peers.seeded_cohort(seed, competing=seed % 4 > 1)
        time, status = np.array(cohort["time"]), np.array(cohort["status"])
        # It also needs two events of each kind by the horizon.
        second = [np.sort(np.r_[time[status == k], np.inf])[1] for k in {1, status.max()}]
        later = time[(time >= max(second)) & (time < np.sort(time)[-3])]
        if later.size:
            cases.append((cohort, (np.quantile(later, [0.1, 0.5]) + np.r_[1e-6, 2e-6]).tolist()))
    return [
        {"cohort": c, "horizons": h, "risk": peers.risks(c, h), **peers.time_roc(c, h)}
        for c, h in cases
    ]


def record() -> None:
    found = searches()
    permuted = peers.permutation_pvalue(found[1]["cohort"], 99_999)
    save_recording("maxstat", {"searches": found, "lung permuted": permuted}, "maxstat", "survival")
    save_recording("timeroc", curves(), "timeROC", "survival")
