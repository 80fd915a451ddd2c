"""The bundled data sets."""

from importlib import resources

import pandas as pd

from optimalcutpoints_py.core.arguments import check_choice, suggests_arguments

DATASETS = ("elas", "elastase", "melanoma", "prostate", "infection", "pancreas", "pima")
_FACTORS = {"gender": ["Female", "Male"], "type": ["No", "Yes"], "part": ["tr", "te"]}


@suggests_arguments
def load_dataset(name: str) -> pd.DataFrame:
    """Load a bundled data set, with the rows in R's order.

    Parameters
    ----------
    name : {"elas", "elastase", "melanoma", "prostate", "infection", "pancreas", "pima"}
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
    file = "elas.csv" if name == "elastase" else f"{name}.csv"
    with resources.files("optimalcutpoints_data").joinpath(file).open("rb") as stream:
        table = pd.read_csv(stream)
    factors = {c: pd.CategoricalDtype(levels) for c, levels in _FACTORS.items() if c in table}
    return table.astype(factors)
