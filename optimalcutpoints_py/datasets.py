"""The bundled data sets."""

from importlib import resources

import pandas as pd

from optimalcutpoints_py.core.arguments import check_choice, suggests_arguments

DATASETS = ("elas", "elastase", "melanoma", "prostate", "infection", "pancreas", "pima", "pbc")
_FACTORS = {
    "elas": {"gender": ["Female", "Male"]},
    "pima": {"type": ["No", "Yes"], "part": ["tr", "te"]},
    "pbc": {"sex": ["m", "f"]},
}


@suggests_arguments
def load_dataset(name: str) -> pd.DataFrame:
    """Load a bundled data set, with the rows in R's order.

    Parameters
    ----------
    name : {"elas", "elastase", "melanoma", "prostate", "infection", "pancreas", "pima", "pbc"}
        "elastase" is GsymPoint's name for "elas".

    Returns
    -------
    DataFrame
        A new table on each call. R's factors are categorical columns.

    Examples
    --------
    >>> load_dataset("elas").shape
    (141, 3)
    """
    name = check_choice("data set", name, DATASETS)
    name = "elas" if name == "elastase" else name
    with resources.files("optimalcutpoints_data").joinpath(f"{name}.csv").open("rb") as stream:
        table = pd.read_csv(stream)
    factors = {c: pd.CategoricalDtype(levels) for c, levels in _FACTORS.get(name, {}).items()}
    return table.astype(factors)
