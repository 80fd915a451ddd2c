"""The seeded results that López-Ratón (2015) prints, each with the call behind it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from parity_checks.gsympoint.cases import Case

#: The section that prints R sessions, to seven digits or more.
SESSION = "5.2.5"

# A row: rho, then the estimate and limits of the cutoff, the specificity and the sensitivity.
_TABLES = {
    ("4.20", "melanoma", "GPQ"): """
        10     0.496  -0.002   1.095  0.952 0.932 0.967  0.516 0.317 0.672
        4     -0.035  -0.496   0.490  0.913 0.872 0.943  0.651 0.489 0.773
        2     -0.434  -0.905   0.075  0.871 0.809 0.918  0.742 0.617 0.836
        1     -0.827  -1.325  -0.298  0.818 0.727 0.887  0.818 0.727 0.887
        0.5   -1.213  -1.793  -0.628  0.755 0.625 0.849  0.877 0.812 0.924
        0.25  -1.591  -2.286  -0.941  0.683 0.515 0.805  0.921 0.879 0.951
        0.1   -2.075  -2.966  -1.322  0.579 0.358 0.742  0.958 0.936 0.974
    """,
    ("4.21", "melanoma", "EL"): """
        10     0.794  -0.108   1.495  0.945 0.927 0.971  0.451 0.270 0.706
        4      0.122  -0.871   0.933  0.905 0.861 0.949  0.621 0.445 0.797
        2     -0.345  -1.207   0.331  0.861 0.799 0.931  0.723 0.598 0.862
        1     -1.025  -1.520  -0.055  0.833 0.729 0.906  0.833 0.729 0.906
        0.5   -1.238  -1.840  -0.457  0.790 0.633 0.897  0.895 0.816 0.949
        0.25  -1.616  -2.567  -0.927  0.725 0.446 0.873  0.931 0.861 0.968
        0.1   -2.226  -2.943  -1.096  0.533 0.342 0.848  0.953 0.934 0.985
    """,
    ("4.22", "prostate", "GPQ"): """
        10    92.554  80.006 118.783  0.920 0.905 0.939  0.202 0.052 0.395
        4     78.527  71.024  90.155  0.842 0.798 0.885  0.370 0.192 0.541
        2     70.737  65.271  78.041  0.759 0.683 0.829  0.518 0.367 0.657
        1     64.664  60.105  70.261  0.659 0.549 0.760  0.659 0.549 0.760
        0.5   59.862  55.438  64.995  0.552 0.408 0.684  0.776 0.704 0.842
        0.25  56.001  51.197  61.004  0.447 0.277 0.609  0.862 0.819 0.902
        0.1   51.952  46.635  57.127  0.323 0.141 0.514  0.932 0.914 0.951
    """,
    ("4.23", "prostate", "EL"): """
        10    97.152  76.861 136.724  0.914 0.901 0.945  0.141 0.013 0.446
        4     80.292  70.782  95.212  0.844 0.783 0.899  0.378 0.134 0.596
        2     72.598  65.170  80.705  0.761 0.679 0.860  0.521 0.358 0.719
        1     67.120  59.136  73.649  0.717 0.580 0.803  0.717 0.580 0.803
        0.5   61.544  52.659  68.235  0.600 0.385 0.748  0.800 0.692 0.874
        0.25  52.167  48.730  64.791  0.421 0.219 0.689  0.855 0.805 0.922
        0.1   49.225  45.406  59.975  0.245 0.093 0.538  0.925 0.909 0.954
    """,
    ("4.24", "elastase", "EL"): """
        10    51.960  45.503  55.688  0.933 0.924 0.948  0.334 0.243 0.481
        4     46.158  41.386  51.235  0.858 0.829 0.893  0.433 0.316 0.573
        2     41.383  38.053  45.032  0.763 0.718 0.823  0.525 0.435 0.646
        1     37.733  33.692  40.291  0.666 0.573 0.733  0.666 0.573 0.733
        0.5   31.597  27.494  35.532  0.515 0.415 0.636  0.757 0.707 0.818
        0.25  26.558  23.991  29.672  0.416 0.302 0.569  0.854 0.825 0.892
        0.1   23.136  17.366  25.552  0.374 0.218 0.511  0.937 0.922 0.951
    """,
    ("4.25", "elastase", "GPQ"): """
        10    59.394  50.451  72.798  0.928 0.914 0.941  0.277 0.139 0.411
        4     48.135  42.236  55.896  0.860 0.828 0.888  0.438 0.312 0.553
        2     40.894  36.567  46.072  0.785 0.736 0.831  0.570 0.471 0.662
        1     34.716  31.346  38.424  0.693 0.625 0.759  0.693 0.625 0.759
        0.5   29.513  26.671  32.530  0.590 0.502 0.675  0.795 0.751 0.838
        0.25  26.558  23.991  29.672  0.416 0.302 0.569  0.854 0.825 0.892
        0.1   20.521  17.935  23.339  0.354 0.236 0.473  0.935 0.924 0.947
    """,
}


@dataclass(frozen=True)
class Printed:
    """The nine numbers of one method and level, "-" where illegible, and other components."""

    source: str
    label: str
    case: Case
    numbers: str
    method: str = ""
    level: str = "Global"
    components: dict[str, str] = field(default_factory=dict)

    @property
    def shown_method(self) -> str:
        return self.method or self.case.methods[0]


def _call(data: str, methods: str, CFN: float, CFP: float = 1, **control: Any) -> Case:
    """The thesis used seed 3, in an R whose index sampler is now called Rounding."""
    by_level = control.pop("by_level", False)
    control["sample_kind"] = "Rounding"
    return Case(data, tuple(methods.split()), CFN, CFP, by_level=by_level, control=control)


def _table_rows() -> Iterator[Printed]:
    for (number, data, method), table in _TABLES.items():
        for row in table.strip().splitlines():
            rho, numbers = row.split(maxsplit=1)
            yield Printed(number, f"rho {rho}", _call(data, method, 1, float(rho)), numbers)


def _tests(AUC: str, healthy: str, diseased: str, *box_cox: str) -> dict[str, str]:
    names = ["lambda", "pvalue.healthy.transformed", "pvalue.diseased.transformed"]
    raw = {"AUC": AUC, "pvalue.healthy": healthy, "pvalue.diseased": diseased}
    return raw | dict(zip(names, box_cox, strict=False))


_SESSION_OUTPUT = (
    Printed(
        SESSION,
        "melanoma GPQ",
        _call("melanoma", "GPQ", 2),
        "-1.213237 -1.7929079 -0.6283236 0.754650 0.6249716 0.8485824 0.877325 0.8124858 0.9242912",
        components=_tests("0.9056956", "0.4719117", "0.9084176"),
    ),
    Printed(
        SESSION,
        "melanoma GPQ, I=1500",
        _call("melanoma", "GPQ", 2, I=1500),
        "-1.213237 -1.7973143 -0.6206575 0.754650 0.6263304 0.8504338 0.877325 0.8131652 0.9252169",
    ),
    Printed(
        SESSION,
        "melanoma EL",
        _call("melanoma", "EL", 2),
        "-1.2382325 -1.8403497 -0.4565671 0.7901833 0.6326184 0.8973174 "
        "0.8950916 0.8163092 0.9486587",
    ),
    Printed(
        SESSION,
        "melanoma GPQ after EL",
        _call("melanoma", "EL GPQ", 2),
        "-1.213237 -1.8118902 -0.6817740 0.754650 0.6302884 0.8484081 0.877325 0.8151442 0.9242040",
        method="GPQ",
    ),
    Printed(
        SESSION,
        "melanoma GPQ, CFP=2",
        _call("melanoma", "GPQ", 1, 2),
        "-0.4341588 -0.9050401 0.07453657 0.8711315 0.8085293 0.91787228 "
        "0.7422630 0.6170586 0.83574457",
    ),
    Printed(
        SESSION,
        "prostate GPQ",
        _call("prostate", "GPQ", 10),
        "51.9522523 46.6348952 57.1269332 0.3233012 0.1411610 0.5140256 "
        "0.9323301 0.9141161 0.9514026",
        components=_tests(
            "0.725", "3.276498e-07", "0.02323895", "-1.249428", "0.3640662", "0.2118137"
        ),
    ),
    Printed(
        SESSION,
        "prostate GPQ, I=2000",
        _call("prostate", "GPQ", 10, I=2000),
        "51.9522523 46.8233675 57.2607208 0.3233012 0.1411278 0.5190622 "
        "0.9323301 0.9141128 0.9519062",
    ),
    Printed(
        SESSION,
        "prostate EL",
        _call("prostate", "EL", 10),
        "49.2249839 45.4055971 59.9753792 0.2451690 0.0927334 0.5376739 "
        "0.9245169 0.9092733 0.9537674",
    ),
    Printed(
        SESSION,
        "prostate EL after GPQ",
        _call("prostate", "GPQ EL", 10),
        "49.2249839 45.38400377 57.6847668 0.2451690 0.07525967 0.4999079 "
        "0.9245169 0.90752597 0.9499908",
        method="EL",
    ),
    Printed(
        SESSION,
        "elastase EL",
        _call("elastase", "EL", 10),
        "23.1356401 17.3662628 25.5516003 0.3735075 0.2181514 0.5111823 "
        "0.9373507 0.9218151 0.9511182",
        components=_tests(
            "0.7436343", "0.07463537", "2.192607e-09", "0.1136496", "0.009062022", "0.07933026"
        ),
    ),
    Printed(
        SESSION,
        "elastase EL, B=999",
        _call("elastase", "EL", 10, B=999),
        "- - - - - - 0.9373507 0.9223407 0.9488708",
    ),
    Printed(
        SESSION,
        "elastase GPQ, Female",
        _call("elastase", "GPQ", 10, by_level=True),
        "25.0929510 12.3370641 34.0526540 0.4246091 0.1460251 0.6618634 "
        "0.9424609 0.9146025 0.9661863",
        level="Female",
        components=_tests("0.818", "0.0837", "0.9077"),
    ),
    Printed(
        SESSION,
        "elastase GPQ, Male",
        _call("elastase", "GPQ", 10, by_level=True),
        "20.7277556 17.9509453 23.2821020 0.2739826 0.1320574 0.4206069 "
        "0.9273983 0.9132057 0.9420607",
        level="Male",
        components=_tests(
            "0.7216855", "0.5866506", "5.44323e-09", "-0.04277911", "0.06656483", "0.2147409"
        ),
    ),
)

PRINTED = (*_table_rows(), *_SESSION_OUTPUT)
