"""`gsym_point`: from a table to the Generalized Symmetry point of each level."""

import inspect
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from gsympoint_py.advice import normality_text
from gsympoint_py.control import GsymControl, check_control, warn_of_idle_settings
from gsympoint_py.draws import Randomness, RSeed
from gsympoint_py.level import Level, Request
from gsympoint_py.result import GsymFit, GsymResult
from optimalcutpoints_py.core.arguments import (
    check_choices,
    check_direction,
    check_flag,
    check_integer,
    check_number,
    check_probability,
    suggests_arguments,
)
from optimalcutpoints_py.core.by_method import by_method
from optimalcutpoints_py.core.display import call_text
from optimalcutpoints_py.core.errors import DataWarning, InputError, quoted, warn
from optimalcutpoints_py.core.progress import progress_bar
from optimalcutpoints_py.core.resampling import Seed, generator
from optimalcutpoints_py.cutpoints.prevalence import prevalence_by_level
from optimalcutpoints_py.inputs.formula import formula_skips_status
from optimalcutpoints_py.inputs.samples import read_study

_LARGEST_R_INTEGER = 2**31 - 1
_DEFAULT_SEED = 3


@formula_skips_status
@suggests_arguments
def gsym_point(
    methods: str | Sequence[str],
    data: object = None,
    marker: object = None,
    status: object = None,
    tag_healthy: object = None,
    categorical_cov: object = None,
    CFN: float = 1,
    CFP: float = 1,
    control: GsymControl | Mapping[str, object] | None = None,
    confidence_level: float = 0.95,
    trace: bool = False,
    seed: bool = False,
    value_seed: int = _DEFAULT_SEED,
    verbose: bool = False,
    *,
    direction: str = "<",
    rng: Seed = None,
    progress: bool = True,
    pop_prev: float | Iterable[float] | Mapping[Any, float] | None = None,
) -> GsymFit:
    """Estimate the Generalized Symmetry point and its accuracy, with confidence intervals.

    The point is the cutoff at which ``rho * (1 - specificity) = 1 - sensitivity``, with
    ``rho = CFP / CFN``: where the ROC curve meets the line ``y = 1 - rho x``. It minimises the
    expected cost under the least favourable prevalence.

    Parameters
    ----------
    methods : {"GPQ", "EL", "auto"}, or a list of "GPQ" and "EL"
        GPQ (generalized pivotal quantity) assumes that the marker, or a Box-Cox transformation
        of it, is normal in both groups. EL (empirical likelihood) assumes no distribution.
        ``"auto"`` takes GPQ where the Shapiro-Wilk test allows it, and EL elsewhere.
    data : DataFrame or dict of columns, optional
        Not needed if the columns are given as values.
    marker, status : str or array_like
        Column names or values; `marker` may also be ``"marker ~ status"``. Rows with a missing
        value are left out, with a warning.
    tag_healthy : scalar
        The status of the healthy. Every other status is diseased.
    categorical_cov : str or array_like, optional
        A covariate; each of its levels is analysed by itself.
    CFN, CFP : float, default 1
        The costs of a false negative and of a false positive.
    control : GsymControl or dict, optional
        From `control_gsym_point`, or a dict of its arguments.
    confidence_level : float, default 0.95
    trace : bool, default False
        Print each method and level as it starts.
    seed : bool, default False
        Draw the random numbers that R draws after ``set.seed(value_seed)``, starting afresh for
        each method and level, so that the limits are R's.
    value_seed : int, default 3
    verbose : bool, default False
        Print the normality tests, and which method suits the data.
    direction : {"<", ">"}, default "<"
        ``"<"`` calls values at or above the cutoff positive, ``">"`` those at or below it.
    rng : int or numpy.random.Generator, optional
        NumPy's random numbers, used unless ``seed=True``. No global state is touched.
    progress : bool, default True
        Show a progress bar on standard error once a method has run for two seconds.
    pop_prev : float, list or dict, optional
        The prevalence in the population, or one for each level. It moves the predictive values
        only, and `summary` then shows them. Without it they are at the sample's prevalence,
        which is wrong for a case-control study.

    Returns
    -------
    GsymFit
        ``fit[method][level]`` is a `GsymResult`; the level is ``"Global"`` without a covariate.

    Raises
    ------
    InputError
        For an infinite marker value, or a group that is constant or has one subject; for EL on
        groups that do not overlap, or with too small a ``B``; for GPQ on a marker that is
        neither normal nor positive.

    References
    ----------
    López-Ratón, M. (2015). Optimal cutoff points for classification in diagnostic studies.
    PhD thesis, Universidade de Santiago de Compostela, chapter 4 and section 5.2.

    Examples
    --------
    >>> from gsympoint_py import gsym_point, load_dataset
    >>> fit = gsym_point("GPQ", load_dataset("melanoma"), "X", "group", 0, CFN=2, seed=True)
    >>> fit["GPQ"]["Global"].optimal_result.cutoff
          Value        ll        ul
    0 -1.213237 -1.792908 -0.628324
    """
    call = _call(locals())
    chosen = _check_methods(methods)
    request = Request(
        rho=_cost_ratio(CFP, CFN),
        control=check_control(control),
        confidence_level=check_probability("confidence_level", confidence_level),
        direction=check_direction(direction),
    )
    source = _randomness(seed, value_seed, rng)
    for name, flag in (("trace", trace), ("verbose", verbose), ("progress", progress)):
        check_flag(name, flag)
    study = read_study(
        marker, status, tag_healthy, data, categorical_cov, marker_argument="marker", finite=True
    )
    prevalences = prevalence_by_level(pop_prev, list(study.samples))
    levels = {name: Level(study, name, request, prevalences[name]) for name in study.samples}
    # Every level is checked before any is run, so that no error waits for a long bootstrap.
    plan = {(m, name): level.prepare(m) for m in chosen for name, level in levels.items()}
    warn_of_idle_settings(request.control, set(plan.values()), seeded=isinstance(source, RSeed))

    results: dict[str, dict[str, GsymResult]] = {method: {} for method in chosen}
    for (method, name), used in plan.items():
        label = f"Method: {method}" + (f". Level: {name}" if study.covariate_name else "")
        if trace:
            print(label)
        total = request.control.B if used == "EL" else request.control.I
        with progress_bar(label, total, progress) as advance:
            results[method][name] = levels[name].estimate(used, source, advance)
    fit = GsymFit(by_method(results), study, call, request.control, request.confidence_level)
    if verbose:
        for name, result in fit[chosen[0]].items():
            heading = f"{name}:\n" if study.covariate_name else ""
            print(f"{heading}{normality_text(result, chosen)}\n")
    return fit


def _call(arguments: Mapping[str, object]) -> str:
    """Write the call with the arguments that differ from their defaults."""
    given = {}
    for name, parameter in inspect.signature(gsym_point).parameters.items():
        value = arguments[name]
        if type(value) is not type(parameter.default) or value != parameter.default:
            given[name] = value
    return call_text("gsym_point", given)


def _check_methods(methods: object) -> tuple[str, ...]:
    if hasattr(methods, "columns"):
        raise InputError("The first argument is methods, such as 'GPQ'; the data come second.")
    chosen = check_choices("method", methods, ("GPQ", "EL", "auto"))
    if "auto" in chosen and len(chosen) > 1:
        raise InputError(
            "'auto' picks the method itself: give it alone, or ask for 'GPQ' and 'EL'."
        )
    return chosen


def _cost_ratio(CFP: object, CFN: object) -> float:
    rho = check_number("CFP", CFP, 0) / check_number("CFN", CFN, 0)
    if not 0 < rho < math.inf:
        raise InputError(
            f"CFP / CFN = {quoted(CFP)} / {quoted(CFN)} is beyond floating point; "
            "bring the costs closer together."
        )
    return rho


def _randomness(seed: object, value_seed: object, rng: Seed) -> Randomness:
    if type(seed) is int:
        raise InputError(
            f"seed must be True or False. For R's stream pass seed=True, value_seed={seed}; "
            f"for NumPy's, rng={seed}."
        )
    value = check_integer("value_seed", value_seed, -_LARGEST_R_INTEGER, _LARGEST_R_INTEGER)
    if check_flag("seed", seed):
        if rng is not None:
            raise InputError("Give seed=True (R's stream) or rng= (NumPy's), not both.")
        return RSeed(value)
    if value != _DEFAULT_SEED:
        warn(f"value_seed={value} has no effect without seed=True.", DataWarning)
    return generator(rng)
