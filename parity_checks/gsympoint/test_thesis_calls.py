"""The calls behind the thesis's results, against GsymPoint's recorded output for them."""

import numpy as np
import pytest

from parity_checks.gsympoint.comparison import compare
from parity_checks.gsympoint.thesis import PRINTED, SESSION
from parity_checks.recordings import load_recording

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")

CALLS = {row.case.name: row.case for row in PRINTED}


@pytest.mark.parametrize("name", CALLS)
def test_every_number_is_rs(name):
    output = load_recording("gsympoint_thesis")[name]["as_is"]
    for comparison in compare(CALLS[name], output, every_search=False):
        assert comparison.agrees and comparison.problems() == []


@pytest.mark.parametrize("name", sorted({r.case.name for r in PRINTED if r.source == SESSION}))
def test_corrected_is_rs_search_run_to_the_end(name):
    fit = CALLS[name].fit(corrected=True)
    for method, levels in load_recording("gsympoint_thesis")[name]["refined"]["results"].items():
        for level, theirs in levels.items():
            ours = fit[method][level]
            np.testing.assert_allclose(ours.optimal_result.table, theirs["optimal.result"], 1e-8)
            assert ours.lambda_ == pytest.approx(theirs.get("lambda", [None])[0], abs=1e-8)
