"""When a simulated number counts as an outlier. The rule was fixed before the grid was run.

Each printed number of Tables 4.2 to 4.19 and 6.2 to 6.4 gets a standardised difference z, which
is about standard normal if the thesis and we simulate the same thing. It is an outlier if |z|
exceeds `LIMIT`. An outlier that a misprint does not account for is run again, with `SECOND_SEED`
and `SECOND_TRIALS`, to tell chance from a lasting difference.
"""

import math

from scipy.special import rel_entr

SEED, SECOND_SEED = 2015, 2016
SECOND_TRIALS = 1000
#: Of 19,300 standard normal numbers, one or more lie beyond this in 5% of studies.
LIMIT = 4.7


def standardised_difference(
    measure: str, ours: float, error: float, trials: int, printed: float, their_trials: int
) -> float:
    """Return ours less the printed value, in standard errors of that difference.

    `error` is our Monte Carlo standard error. The thesis's is taken to be the same, scaled to its
    number of trials. A coverage is a proportion and an MSE is skewed, so the first is compared by
    the signed root of the likelihood ratio, and the second in logarithms.
    """
    if measure == "coverage":
        pooled = (trials * ours + their_trials * printed) / (trials + their_trials)
        deviance = 2 * sum(
            count * (rel_entr(share, pooled) + rel_entr(1 - share, 1 - pooled))
            for count, share in ((trials, ours), (their_trials, printed))
        )
        return math.copysign(math.sqrt(max(deviance, 0)), ours - printed)
    error *= math.sqrt(1 + trials / their_trials)
    if measure == "MSE" and printed > 0:
        return math.log(ours / printed) * ours / error
    return (ours - printed) / error
