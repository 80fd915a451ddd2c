"""The calls on GsymPoint's help pages, with a dot turned into an underscore."""

import pytest

from gsympoint_py import DataWarning, control_gsym_point, gsym_point, load_dataset

COLUMNS = {
    "melanoma": ("X", "group"),
    "prostate": ("marker", "status"),
    "elastase": ("elas", "status"),
}
#: The cutoffs at rho = 1 in the thesis's Tables 4.20, 4.22 and 4.25.
CUTOFFS = {"melanoma": "-0.827", "prostate": "64.66", "elastase": "34.71"}


def example(name, **settings):
    return gsym_point(
        methods="GPQ",
        data=load_dataset(name),
        marker=COLUMNS[name][0],
        status=COLUMNS[name][1],
        tag_healthy=0,
        categorical_cov=None,
        CFN=1,
        CFP=1,
        control=control_gsym_point(**settings),
        confidence_level=0.95,
        trace=False,
        seed=False,
        value_seed=3,
        verbose=False,
    )


@pytest.mark.filterwarnings("ignore:GPQ assumes normality")
@pytest.mark.parametrize("name", COLUMNS)
def test_gsym_point_print_summary_and_plot(name):
    fit = example(name)
    cutoff = fit["GPQ"]["Global"].optimal_result.cutoff["Value"].item()
    assert cutoff == pytest.approx(float(CUTOFFS[name]), abs=0.01)
    assert f"{cutoff:.4f}" in str(fit)
    assert "METHOD: GPQ" in str(fit.summary())
    assert fit.plot().get_title() == COLUMNS[name][0]


def test_control_gsym_point():
    assert "METHOD: GPQ" in str(example("melanoma", I=2000).summary())
    with pytest.warns(DataWarning, match="B= has no effect: it is for EL"):
        assert "METHOD: GPQ" in str(example("prostate", B=99).summary())


@pytest.mark.parametrize(("name", "rows"), [("melanoma", 72), ("prostate", 53), ("elastase", 141)])
def test_the_data_sets(name, rows):
    assert load_dataset(name).describe().loc["count", COLUMNS[name][0]] == rows
