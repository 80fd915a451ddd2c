"""Each method's optimal cutoff in a population, found without the library."""

from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy import special, stats

from parity_checks.validation.populations import Population, measures

USUAL = {
    "CFN": 3,
    "costs_ratio": 2,
    "UTP": 2,
    "alpha_F": 0.5,
    "valueSe": 0.85,
    "valueSp": 0.85,
    "rangeSe": (0.85, 0.95),
    "rangeSp": (0.85, 0.95),
    "valuePPV": 0.75,
    "valueNPV": 0.75,
    "valueDLR_Positive": 2,
    "valueDLR_Negative": 0.5,
    "generalized_Youden": False,
    "weighted_Kappa": False,
    "corrected": False,
}
# These push the cutoff into a tail.
SEVERE = {
    "CFN": 8,
    "costs_ratio": 5,
    "UTP": 5,
    "alpha_F": 0.2,
    "valueSe": 0.95,
    "valueSp": 0.95,
    "rangeSe": (0.95, 1),
    "rangeSp": (0.95, 1),
    "valuePPV": 0.9,
    "valueNPV": 0.9,
    "valueDLR_Positive": 5,
    "valueDLR_Negative": 0.2,
    "generalized_Youden": True,
    "weighted_Kappa": True,
    "corrected": True,
}


def own_function(c: Any) -> Any:
    """Stand for a user's criterion: one with uneven weights, of which the library is not told."""
    return c.Se + 3 * c.Sp


def _kappa(m: Any) -> Any:
    # The loss from errors, as a share of that of a test which is positive as often by chance.
    of_FN = m.CFN if m.weighted_Kappa else 1
    loss = of_FN * m.p * (1 - m.Se) + (1 - m.p) * (1 - m.Sp)
    return -loss / (of_FN * m.p * (1 - m.positive) + (1 - m.p) * m.positive)


def _information(m: Any) -> Any:
    def entropy(share: Any) -> Any:
        return special.entr(share) + special.entr(1 - share)

    return entropy(m.positive) - m.p * entropy(m.Se) - (1 - m.p) * entropy(m.Sp)


def _gain(m: Any, of_diseased: float) -> Any:
    return of_diseased * m.p * m.Se + (1 - m.p) * m.Sp


def _if(holds: Any, values: Any) -> Any:
    return np.where(holds, values, np.nan)


def _within(values: Any, ends: tuple[float, float]) -> Any:
    return (ends[0] <= values) & (values <= ends[1])


def _binormal(m: Any) -> Any:
    """Return the gain under normal laws with the population's moments, at its inner peak only."""
    healthy, diseased = (stats.norm(*moments) for moments in m.moments)
    slope = m.costs_ratio * (1 - m.p) / m.p
    rises = diseased.logpdf(m.cutoff) < np.log(slope) + healthy.logpdf(m.cutoff)
    return _if(np.r_[rises[:-1] & ~rises[1:], False], 1.0)


# What each method maximises, given the measures, the prevalence p and the options.
OBJECTIVES = {
    "Youden": lambda m: _gain(m, m.CFN) if m.generalized_Youden else m.Youden,
    "ROC01": lambda m: -((1 - m.Se) ** 2) - (1 - m.Sp) ** 2,
    "MaxProdSpSe": lambda m: m.Se * m.Sp,
    "MaxSpSe": lambda m: np.minimum(m.Se, m.Sp),
    "SpEqualSe": lambda m: -abs(m.Se - m.Sp),
    "Minimax": lambda m: -np.maximum(m.p * (1 - m.Se), (1 - m.p) * (1 - m.Sp)),
    "PrevalenceMatching": lambda m: -abs(m.positive - m.p),
    "PPVEqualSe": lambda m: _if(m.Se > 0.01, -abs(m.PPV - m.Se)),
    "Median": lambda m: _if(m.positive >= 0.5, m.cutoff),
    "MeanPrev": lambda m: -abs(m.cutoff - np.dot([1 - m.p, m.p], m.moments)[0]),
    "MaxEfficiency": lambda m: m.accuracy,
    "MCT": lambda m: _gain(m, m.CFN),
    "MaxSkill": lambda m: _gain(m, m.CFN),
    "CB": lambda m: _gain(m, 1 / m.costs_ratio),
    "MaxExpectedUtility": lambda m: _gain(m, m.UTP),
    "MaxRelativeUtility": lambda m: _gain(m, m.UTP),
    "BinormalCB": _binormal,
    "MaxFMeasure": lambda m: -m.alpha_F / m.PPV - (1 - m.alpha_F) / m.Se,
    "MaxKappa": _kappa,
    "MinPvalue": lambda m: m.Youden**2 / (m.positive * (1 - m.positive)),
    "MaxMutualInformation": _information,
    "PR11": lambda m: -((1 - m.PPV) ** 2) - (1 - m.Se) ** 2,
    "own_function": own_function,
    "MinValueSe": lambda m: _if(m.Se >= m.valueSe, m.Sp),
    "MinValueSp": lambda m: _if(m.Sp >= m.valueSp, m.Se),
    "MinValueSpSe": lambda m: _if((m.Se >= m.valueSe) & (m.Sp >= m.valueSp), m.Sp),
    "RangeSe": lambda m: _if(_within(m.Se, m.rangeSe), m.Sp),
    "RangeSp": lambda m: _if(_within(m.Sp, m.rangeSp), m.Se),
    "ValueSe": lambda m: -abs(m.Se - m.valueSe),
    "ValueSp": lambda m: -abs(m.Sp - m.valueSp),
    "MinValuePPV": lambda m: _if(m.valuePPV <= m.PPV, m.NPV),
    "MinValueNPV": lambda m: _if(m.valueNPV <= m.NPV, m.PPV),
    "MinValueNPVPPV": lambda m: _if((m.valuePPV <= m.PPV) & (m.valueNPV <= m.NPV), m.NPV),
    "ValuePPV": lambda m: -abs(m.PPV - m.valuePPV),
    "ValueNPV": lambda m: -abs(m.NPV - m.valueNPV),
    "ValueDLR.Positive": lambda m: -abs(m.DLR_Positive - m.valueDLR_Positive),
    "ValueDLR.Negative": lambda m: -abs(m.DLR_Negative - m.valueDLR_Negative),
    "MaxNPVPPV": lambda m: np.minimum(m.PPV, m.NPV),
    "NPVEqualPPV": lambda m: -abs(m.PPV - m.NPV),
    "PosteriorProbabilities": lambda m: np.minimum(m.PPV / m.p, m.NPV / (1 - m.p)),
    "PROC01": lambda m: -((1 - m.PPV) ** 2) - (1 - m.NPV) ** 2,
    "MaxSumNPVPPV": lambda m: m.PPV + m.NPV,
    "MaxProdNPVPPV": lambda m: m.PPV * m.NPV,
    "MaxDOR": lambda m: m.DLR_Positive / m.DLR_Negative,
}


def truth_of(
    method: str, population: Population, prevalence: float, options: dict[str, Any]
) -> dict[str, float]:
    """Return the optimal cutoff and its measures. They are NaN if no cutoff qualifies."""
    if population.is_useless:  # every cutoff has these values
        same = ("PPV", "NPV", "DLR_Positive", "DLR_Negative", "Youden")
        return {name: measures(0.5, 0.5, prevalence)[name] for name in same}
    # The formula of BinormalCB can fall between the values that a marker takes.
    grid = population.fine_grid if method == "BinormalCB" else population.grid
    m = SimpleNamespace(**population.at(grid, prevalence), **options, cutoff=grid, p=prevalence)
    m.positive, m.moments = m.p * m.Se + (1 - m.p) * (1 - m.Sp), population.moments
    with np.errstate(divide="ignore", invalid="ignore"):
        objective = OBJECTIVES[method](m)
    best = np.nan if np.isnan(objective).all() else grid[np.nanargmax(objective)]
    return {"cutoff": best, **population.at(best, prevalence)}
