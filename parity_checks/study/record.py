"""Record pROC's sample sizes and powers."""

import itertools
from typing import Any

from parity_checks.r_session import run_r
from parity_checks.recordings import save_recording

# The AUC, the healthy per diseased, the level, the sides, and a power or a number of diseased.
_DESIGNS = [0.51, 0.6, 0.73, 0.85, 0.99], [0.25, 1, 1.7, 19], [0.05, 0.001]
_SIDES = ["two.sided", "one.sided"]
SIZES = list(itertools.product(*_DESIGNS, _SIDES, [0.5, 0.9, 0.99]))
POWERS = list(itertools.product(*_DESIGNS, _SIDES, [40, 200]))


def _each(call: str, cases: list[Any]) -> Any:
    columns = dict(
        zip(("auc", "k", "level", "sides", "last"), zip(*cases, strict=True), strict=True)
    )
    code = f"""t(mapply(function(auc, k, level, sides, last) {{
        r <- pROC::power.roc.test(auc = auc, sig.level = level, alternative = sides, {call})
        c(r$ncases, r$ncontrols, r$power)
    }}, auc, k, level, sides, last))"""
    return run_r(code, **columns)


def proc_output() -> dict[str, Any]:
    """Return the diseased, the healthy and the power of each case."""
    return {
        "sizes": _each("kappa = k, power = last", SIZES),
        "powers": _each("ncases = last, ncontrols = last * k", POWERS),
    }


def record() -> None:
    save_recording("proc_power", proc_output(), "pROC")
