"""Settings of the two methods."""

from collections.abc import Collection
from dataclasses import dataclass, fields

from optimalcutpoints_py.core.arguments import (
    check_choice,
    check_flag,
    check_integer,
    check_number,
    read_control,
    suggests_arguments,
)
from optimalcutpoints_py.core.errors import DataWarning, warn
from optimalcutpoints_py.core.resampling import MAX_RESAMPLES

# Outside this range a bandwidth is lost in rounding, or swamps the data.
_CONSTANT_RANGE = (1e-6, 1e6)
_SETTINGS_OF = {"GPQ": ("I",), "EL": ("B", "c_sampling", "c_F", "c_ELq", "c_R", "sample_kind")}


@dataclass(frozen=True, repr=False)
class GsymControl:
    """Checked settings, as `control_gsym_point` describes and returns them."""

    B: int = 499
    c_sampling: float = 0.25
    c_F: float = 0.25
    c_ELq: float = 0.25
    c_R: float = 0.25
    I: int = 2500  # noqa: E741
    sample_kind: str = "Rejection"
    corrected: bool = False

    def __post_init__(self) -> None:
        checked: dict[str, object] = {
            "sample_kind": check_choice("sample_kind", self.sample_kind, ("Rejection", "Rounding")),
            "corrected": check_flag("corrected", self.corrected),
        }
        for name in ("B", "I"):
            checked[name] = check_integer(name, getattr(self, name), 1, MAX_RESAMPLES)
        for name in ("c_sampling", "c_F", "c_ELq", "c_R"):
            checked[name] = check_number(name, getattr(self, name), *_CONSTANT_RANGE, closed=True)
        self.__dict__.update(checked)

    def __repr__(self) -> str:
        changed = (f.name for f in fields(self) if getattr(self, f.name) != f.default)
        return f"control_gsym_point({', '.join(f'{n}={getattr(self, n)!r}' for n in changed)})"


@suggests_arguments
def control_gsym_point(
    B: int = 499,
    c_sampling: float = 0.25,
    c_F: float = 0.25,
    c_ELq: float = 0.25,
    c_R: float = 0.25,
    I: int = 2500,  # noqa: E741
    *,
    sample_kind: str = "Rejection",
    corrected: bool = False,
) -> GsymControl:
    """Collect the settings of `gsym_point`, as R's ``control.gsym.point`` does.

    Each bandwidth is a constant times a standard deviation times a power of the group's size n.

    Parameters
    ----------
    B : int, default 499
        EL: the number of bootstrap resamples.
    c_sampling : float, default 0.25
        EL: the constant of the noise added to resampled values, with ``n ** (-1/5)``.
    c_F : float, default 0.25
        EL: the constant for placing one group in the other's distribution, with ``n ** (-1/3)``.
    c_ELq : float, default 0.25
        EL: the constant inside the likelihood ratio, with ``n ** (-1/2)``.
    c_R : float, default 0.25
        EL: the constant for smoothing the ROC curve, with ``n ** (-1/3)``.
    I : int, default 2500
        GPQ: the number of pivotal replicates.
    sample_kind : {"Rejection", "Rounding"}, default "Rejection"
        EL with ``seed=True``: how indices are drawn, as in R's ``RNGkind``. ``"Rounding"`` is
        R before 3.6.0, which the published results used.
    corrected : bool, default False
        By default the EL cutoff and the Box-Cox power are where R's search ends, and GPQ reverses
        the rule if the healthy have the higher mean after Box-Cox, as in R; a visible effect
        gives an `RCompatibilityWarning`. True gives the exact optima, which do not depend on
        the marker's unit, and keeps ``direction``.

    Returns
    -------
    GsymControl
        To pass as ``control=``.

    References
    ----------
    López-Ratón, M. (2015). Optimal cutoff points for classification in diagnostic studies.
    PhD thesis, Universidade de Santiago de Compostela, section 5.2.2.

    Examples
    --------
    >>> control_gsym_point(B=999, sample_kind="Rounding")
    control_gsym_point(B=999, sample_kind='Rounding')
    """
    return GsymControl(B, c_sampling, c_F, c_ELq, c_R, I, sample_kind, corrected)


def warn_of_idle_settings(control: GsymControl, methods: Collection[str], *, seeded: bool) -> None:
    """Warn of each setting that differs from its default, and that none of `methods` reads."""
    for method, names in _SETTINGS_OF.items():
        for name in names:
            if getattr(control, name) == getattr(GsymControl, name):
                continue
            idle = f"{name}= has no effect"
            if method not in methods:
                warn(f"{idle}: it is for {method}, which did not run.", DataWarning)
            elif name == "sample_kind" and not seeded:
                warn(f"{idle} without seed=True.", DataWarning)


def check_control(control: object) -> GsymControl:
    """Read a ``control=`` argument: None, a dict of settings or a `GsymControl`."""
    return read_control(control, GsymControl, control_gsym_point, "control_gsym_point")
