"""Record the peers of model_cutpoints, with the samples behind them."""

from parity_checks.models import peers
from parity_checks.r_session import r_has
from parity_checks.recordings import save_recording

N_SEEDED = 12
# Each recording's peer, whether its samples have covariates, and its R packages.
PEERS = {
    "models_cutpointr": (peers.cutpointr, False, ("cutpointr", "KernSmooth")),
    "models_thresholdroc": (peers.threshold_roc, False, ("ThresholdROC",)),
    "models_regressions": (peers.regressions, True, ("nlme", "mgcv")),
    "models_rocnreg": (peers.rocnreg, True, ("ROCnReg",)),
}


def record() -> None:
    for name, (peer, covariates, packages) in PEERS.items():
        if not all(map(r_has, packages)):
            print(f"  {name} is left as it is: it needs {', '.join(packages)}")
            continue
        samples = [peers.pima() if covariates else peers.elas()]
        samples += [peers.seeded(seed, covariates) for seed in range(N_SEEDED)]
        save_recording(name, [(sample, peer(sample)) for sample in samples], *packages)
