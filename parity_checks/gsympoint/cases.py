"""Seeded calls that both R and Python run."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import cycle, product
from typing import Any

import numpy as np
import pandas as pd

from gsympoint_py import GsymFit, control_gsym_point, gsym_point, load_dataset

_BUNDLED = {
    "melanoma": {"X": "x", "group": "status"},
    "prostate": {"marker": "x"},
    "elastase": {"elas": "x", "gender": "level"},
}


@dataclass(frozen=True)
class Case:
    """A call on a bundled data set, or on a simulated one with `sizes` per level."""

    data: str
    methods: tuple[str, ...]
    CFN: float = 1
    CFP: float = 1
    confidence_level: float = 0.95
    value_seed: int = 3
    by_level: bool = False
    sizes: tuple[tuple[int, int], ...] = ()
    control: dict[str, Any] = field(default_factory=dict)

    @property
    def name(self) -> str:
        parts = [self.data, *(f"{n0}+{n1}" for n0, n1 in self.sizes), "+".join(self.methods)]
        parts += [f"CFN{self.CFN:g}", f"CFP{self.CFP:g}", f"{self.confidence_level:g}"]
        parts += [f"seed{self.value_seed}", *["levels"] * self.by_level]
        return "-".join([*parts, *(f"{key}={value}" for key, value in self.control.items())])

    def table(self) -> pd.DataFrame:
        """Return the data, in the columns x, status and, if there is a covariate, level."""
        if not self.sizes:
            return load_dataset(self.data).rename(columns=_BUNDLED[self.data])
        # NumPy promises that this generator's output never changes.
        stream = np.random.RandomState(abs(self.value_seed))
        parts = [
            pd.DataFrame({"x": _simulate(self.data, status, n, stream), "status": status}).assign(
                level=f"site {site}"
            )
            for site, sizes in enumerate(self.sizes)
            for status, n in enumerate(sizes)
        ]
        return pd.concat(parts, ignore_index=True)

    def fit(self, *, corrected: bool = False) -> GsymFit:
        """Run the call in Python."""
        return gsym_point(
            self.methods,
            self.table(),
            "x",
            "status",
            0,
            "level" if self.by_level else None,
            self.CFN,
            self.CFP,
            control_gsym_point(**self.control, corrected=corrected),
            self.confidence_level,
            seed=True,
            value_seed=self.value_seed,
            progress=False,
        )


def _simulate(family: str, status: int, n: int, stream: np.random.RandomState) -> Any:
    z, second_mode = stream.standard_normal(n), stream.random_sample(n) < 0.4
    shifted = z * (1 + 0.4 * status) + 1.3 * status
    values = {
        "normal": 20 + shifted,
        "lognormal": np.exp(0.8 * shifted),
        "reciprocal": (2.5 - 0.3 * shifted) ** -3.0,
        "bimodal": 9 + 0.6 * z + 4 * second_mode + status,
        "tied": np.round(10 + 1.5 * shifted),
        "reversed-normal": 20 + z - 0.5 * status,
        "reversed-lognormal": np.exp(z - 0.6 * status),
        "centred": z + 1.2 * status - 0.6,
        "thousandths": np.exp(0.5 * shifted) / 100,
        "thousands": 2000 * np.exp(0.6 * shifted),
        "tenths": np.ceil(10 * np.exp(0.5 * shifted)) / 10,
        "counts": np.ceil(3 * np.exp(0.6 * shifted)),
        "score": np.clip(np.round(3 + shifted), 1, 7),
        "tens": 10 * np.round(12 + 1.5 * shifted),
    }
    return np.round(values[family], 6)


def _bundled_cases() -> Iterator[Case]:
    settings = cycle([(0.95, 3), (0.9, 2024), (0.99, 17), (0.8, -5)])
    for data, (CFN, CFP), method in product(_BUNDLED, [(1, 1), (4, 1), (2, 5)], ["GPQ", "EL"]):
        yield Case(data, (method,), CFN, CFP, *next(settings))
    for data in _BUNDLED:
        yield Case(data, ("auto",), 3, 2, *next(settings))
        yield Case(data, ("EL", "GPQ"), 10, 1, control={"sample_kind": "Rounding"})
    for methods in [("GPQ",), ("EL",), ("auto",), ("GPQ", "EL")]:
        yield Case("elastase", methods, 2, 1, *next(settings), by_level=True)


def _simulated_cases() -> Iterator[Case]:
    families = ["normal", "lognormal", "reciprocal", "bimodal", "tied"]
    sizes = [(15, 12), (32, 64), (120, 45)]
    costs = cycle([(1, 1), (2, 1), (1, 3), (5, 1), (1, 1.5), (1, 8), (7, 3)])
    levels = cycle([0.95, 0.9, 0.95, 0.975, 0.5])
    methods = [("GPQ",), ("EL",), ("auto",)]
    for seed, (family, size, method) in enumerate(product(families, sizes, methods), start=100):
        yield Case(family, method, *next(costs), next(levels), seed, False, (size,), {"B": 199})
    for seed, family in enumerate(families[:4], start=200):
        sites = ((25, 20), (18, 40), (50, 33))
        yield Case(family, ("auto",), 2, 1, 0.9, seed, True, sites, {"B": 199})


def _unusual_cases() -> Iterator[Case]:
    both = ("GPQ", "EL")
    constants = {"c_sampling": 0.5, "c_F": 0.1, "c_ELq": 0.6, "c_R": 0.4}
    yield Case("prostate", ("EL",), 2, control={"B": 199, **constants})
    yield Case("melanoma", ("EL",), control={"B": 99, "c_F": 2, "c_R": 0.02, "c_sampling": 0.05})
    yield Case("melanoma", both, 1, 2, control={"B": 39, "I": 40})
    yield Case("prostate", both, 2, 1, 0.9, 2**31 - 1, control={"B": 99, "I": 1000})
    yield Case("melanoma", both, 1000, 1, control={"B": 199})
    yield Case("melanoma", both, 1, 1000, control={"B": 199})
    yield Case("normal", both, 1, 1, 0.8, 301, sizes=((2, 30),), control={"B": 199})
    yield Case("normal", both, 2, 1, 0.8, 302, sizes=((20, 3),), control={"B": 199})
    yield Case("normal", both, 1, 2, 0.9, 303, sizes=((5001, 60),), control={"B": 20})
    yield Case("lognormal", both, 3, 1, 0.9, 304, sizes=((600, 500),), control={"B": 39})
    yield Case("reversed-normal", both, 3, 1, 0.95, 305, sizes=((30, 30),), control={"B": 199})
    yield Case("reversed-lognormal", both, 1, 3, 0.95, 306, sizes=((40, 50),), control={"B": 199})
    yield Case(
        "reversed-lognormal", ("GPQ",), 2, 1, 0.95, 307, sizes=((40, 50),), control={"I": 2000}
    )


def _whole_number_cases() -> Iterator[Case]:
    """Many samples with few resamples, to see how often ties move R's estimate itself."""
    sizes, costs = [(15, 12), (32, 64), (120, 45), (60, 60)], [1, 2, 0.3]
    for seed in range(400, 440):
        size = sizes[seed % 4]
        yield Case("tied", ("EL",), costs[seed % 3], 1, 0.5, seed, False, (size,), {"B": 3})


def _sweep_cases() -> Iterator[Case]:
    """Every kind of marker with every size, method and cost, most with few resamples."""
    fine = ["normal", "lognormal", "reciprocal", "bimodal", "centred", "thousandths", "thousands"]
    sizes = [(20, 15), (30, 30), (25, 50), (70, 40)]
    costs = cycle([(1, 1), (2, 1), (1, 3), (5, 1), (1, 1.5), (1, 1), (7, 3)])
    resamples = cycle([(39, 0.95), (59, 0.9), (79, 0.95), (39, 0.8), (99, 0.95)])
    methods = ["EL", "GPQ", "EL", "auto", "EL", "EL"]
    calls = product([*fine, "lognormal", *COARSE], sizes, methods)
    for seed, (family, size, method) in enumerate(calls, start=1000):
        B, level = next(resamples)
        control = {"B": B, "I": 400} if seed % 25 else {}
        yield Case(family, (method,), *next(costs), level, seed, False, (size,), control)


COARSE = ("tied", "tenths", "counts", "score", "tens")
SWEEP_CASES = tuple(_sweep_cases())
CASES = (*_bundled_cases(), *_simulated_cases(), *_unusual_cases())
WHOLE_NUMBER_CASES = tuple(_whole_number_cases())
#: The calls in each recording.
RECORDED = {"gsympoint": (*CASES, *WHOLE_NUMBER_CASES), "gsympoint_sweep": SWEEP_CASES}
