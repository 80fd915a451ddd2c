"""Record mgcv's fits and R's lowess."""

from parity_checks.gam.cases import bundled_cases, seeded_case
from parity_checks.recordings import save_recording

N_SEEDED = 168
SPANS = (0.1, 0.3, 2 / 3, 1.0)


def record() -> None:
    bundled = bundled_cases()
    seeded = [
        # The samples are stored too, since NumPy does not promise the same draws for ever.
        {"healthy": case.healthy.tolist(), "diseased": case.diseased.tolist(), **case.mgcv()}
        for case in map(seeded_case, range(N_SEEDED))
    ]
    output = {
        "bundled": {name: case.mgcv() for name, case in bundled.items()},
        "seeded": seeded,
        "lowess": {
            name: [bundled[name].lowess(span) for span in SPANS] for name in ("glucose", "melanoma")
        },
    }
    save_recording("gam", output, "mgcv")
