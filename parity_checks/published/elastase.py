"""The elastase analyses of the thesis: section 3.4's cutoffs and section 5.1.6's output."""

from collections.abc import Iterator
from typing import Any

from optimalcutpoints_py import control_cutpoints, load_dataset, optimal_cutpoints
from parity_checks.published.table import Cell, Table

_SECTION_3_4 = [
    ("MinValueSe", {"valueSe": 0.95}, {"cutoff": "22", "Se": "0.96", "Sp": "0.38", "FP": "28"}),
    ("SpEqualSe", {}, {"cutoff": "38", "Se": "0.68", "Sp": "0.67"}),
    ("Youden", {}, {"cutoff": "37", "Se": "0.69", "Sp": "0.67"}),
    ("MinValueSp", {"valueSp": 0.95}, {"cutoff": "54"}),
    ("MCT", {"CFN": 3}, {"cutoff": "21"}),
    ("MinValueNPV", {"valueNPV": 0.95}, {"cutoff": "13", "PPV": "0.72", "NPV": "1.00"}),
]

# Each line is a measure with its limits, if it has any.
_SUMMARY = {
    ("Female", "Youden"): """
        cutoff 46.0000000
        Se 0.6666667 0.3838037 0.8817589
        Sp 0.8181818 0.5971542 0.9481327
        PPV 0.7142857 0.4516107 0.9031160
        NPV 0.7826087 0.5285570 0.9359958
        DLR_Positive 3.6666667 1.4096667 9.5373214
        DLR_Negative 0.4074074 0.1939348 0.8558589
        FP 4
        FN 5
        optimal_criterion 0.4848485
        AUC 0.818 0.684 0.952""",
    ("Female", "SpEqualSe"): """
        cutoff 41.00000000
        Se 0.73333333 0.4489968 0.9221285
        Sp 0.68181818 0.4512756 0.8613535
        PPV 0.61111111 0.3762084 0.8712446
        NPV 0.78947368 0.5263331 0.9157684
        DLR_Positive 2.30476190 1.1634481 4.5656764
        DLR_Negative 0.39111111 0.1611869 0.9490094
        FP 7
        FN 4
        optimal_criterion 0.05151515""",
    ("Male", "Youden"): """
        cutoff 38.0000000
        Se 0.6543210 0.5404147 0.7565737
        Sp 0.7391304 0.5159480 0.8977139
        PPV 0.8983051 0.7686835 0.9355009
        NPV 0.3777778 0.2738718 0.6528595
        DLR_Positive 2.5082305 1.2382379 5.0807845
        DLR_Negative 0.4676834 0.3180320 0.6877538
        FP 6
        FN 28
        optimal_criterion 0.3934514
        AUC 0.722 0.612 0.831""",
    ("Male", "SpEqualSe"): """
        cutoff 36.00000000
        Se 0.66666667 0.5531734 0.7675667
        Sp 0.60869565 0.3854190 0.8029236
        PPV 0.85714286 0.7075091 0.9083152
        NPV 0.34146341 0.2429772 0.5759222
        DLR_Positive 1.70370370 1.0003372 2.9016279
        DLR_Negative 0.54761905 0.3492857 0.8585711
        FP 9
        FN 27
        optimal_criterion 0.05797101""",
}
_AGRESTI_COULL = {
    ("Female", "Youden"): "Se 0.6666667 0.4171355 0.8482368\nSp 0.8181818 0.6148339 0.9269312",
    ("Female", "SpEqualSe"): "Se 0.73333333 0.4804957 0.8910255\nSp 0.68181818 0.4731860 0.8363941",
    ("Male", "Youden"): "Se 0.6543210 0.5458938 0.7487735\nSp 0.7391304 0.5353000 0.8745138",
    ("Male", "SpEqualSe"): "Se 0.66666667 0.5585284 0.7597123\nSp 0.60869565 0.4078552 0.7784238",
}
_GENERALIZED = {
    ("Female", "Youden"): "cutoff 25\nFN 0\nSe 1.00\nNPV 1.00",
    ("Male", "Youden"): "cutoff 13\nFN 0\nSe 1.00\nNPV 1.00",
}
# Youden's index in men at the cutoffs numbered 1 to 14 and 50 to 56.
_CRITERION = """
    0.00000000 0.04347826 0.08695652 0.10574342 0.09339775 0.13687601 0.18035427
    0.22383253 0.25496511 0.23027375 0.21792807 0.19323671 0.14385400 0.22490607
    0.08641975 0.07407407 0.06172840 0.04938272 0.03703704 0.02469136 0.01234568"""


def _fit(methods: Any, by: str | None, **options: Any) -> Any:
    control = control_cutpoints(**options)
    return optimal_cutpoints(
        "elas ~ status", 0, methods, load_dataset("elas"), "<", by, control=control, ci_fit=True
    )


def _section_3_4() -> Iterator[Cell]:
    for method, options, printed in _SECTION_3_4:
        table = _fit(method, None, **options).to_frame()
        # MCT ties at 13 and 21, in R too, and the thesis names the higher.
        tie = f" (the highest of {len(table)} ties)" * (len(table) > 1)
        for name, text in printed.items():
            yield Cell(f"{method} {name}{tie}", text, table[name].iloc[-1])


def _rows(title: str, printed: dict[tuple[str, str], str], **options: Any) -> Iterator[Cell]:
    table = _fit(["Youden", "SpEqualSe"], "gender", **options).to_frame()
    for (level, method), lines in printed.items():
        row = table[(table.level == level) & (table.method == method)]
        for name, *texts in map(str.split, lines.strip().splitlines()):
            for column, text in zip((name, f"{name}_ll", f"{name}_ul"), texts, strict=False):
                yield Cell(f"{title}{level} {method} {column}", text, row[column].item())


def _section_5_1_6() -> Iterator[Cell]:
    yield from _rows("", _SUMMARY)
    yield from _rows("AgrestiCoull: ", _AGRESTI_COULL, ci_SeSp="AgrestiCoull")
    yield from _rows("generalized, CFN=3: ", _GENERALIZED, generalized_Youden=True, CFN=3)
    by_level = _fit("Youden", "gender")["Youden"]
    for number, text in zip([*range(1, 15), *range(50, 57)], _CRITERION.split(), strict=True):
        yield Cell(f"Male Youden criterion {number}", text, by_level["Male"].criterion[number - 1])
    for level, text in {"Female": "0.40541", "Male": "0.77885"}.items():
        yield Cell(f"{level} prevalence", text, by_level[level].measures_acc.pop_prev)


TABLES = [
    Table("thesis-3.4", "Section 3.4: cutoffs of elastase by six criteria", _section_3_4),
    Table(
        "thesis-5.1.6", "Section 5.1.6: the output of OptimalCutpoints on elastase", _section_5_1_6
    ),
]
