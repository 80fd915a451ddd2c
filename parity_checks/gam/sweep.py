"""Compare with a live mgcv on 2,100 seeded samples: ``python -m parity_checks.gam.sweep``."""

import sys

import numpy as np

from parity_checks.gam.cases import TOLERANCE, seeded_case

N_SAMPLES = 2100


def main() -> int:
    gaps = np.array(
        [
            np.abs(case.ours().risk(case.marker) - case.mgcv()["risk"]).max()
            for case in map(seeded_case, range(N_SAMPLES))
        ]
    )
    beyond = np.flatnonzero(~(gaps <= TOLERANCE)).tolist()
    print(f"Largest difference in fitted risk within a sample, over {N_SAMPLES:,} samples:")
    print("median {:.1e}, 99% below {:.1e}, most {:.1e}".format(*np.quantile(gaps, [0.5, 0.99, 1])))
    print(f"Seeds beyond {TOLERANCE:g}: {beyond or 'none'}")
    return int(bool(beyond))


if __name__ == "__main__":
    sys.exit(main())
