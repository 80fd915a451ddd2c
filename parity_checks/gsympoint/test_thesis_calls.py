"""The calls behind the thesis's results, against GsymPoint's recorded output for them."""

import pytest

from parity_checks.gsympoint.comparison import CUTOFF_TOLERANCE, compare
from parity_checks.gsympoint.thesis import PRINTED
from parity_checks.recordings import load_recording

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")

CALLS = {row.case.name: row.case for row in PRINTED}
#: The lower limit in the first row of Table 4.21.
MOVED_BY_RS_OPTIMISER = ("melanoma-EL-CFN1-CFP10-0.95-seed3-sample_kind=Rounding", 1)


@pytest.mark.parametrize("name", CALLS)
def test_rs_optimiser_moves_one_limit_and_nothing_else_differs(name):
    for comparison in compare(CALLS[name], load_recording("gsympoint_thesis")[name]["as_is"]):
        assert comparison.problems() == []
        for position, error in enumerate(comparison.cutoff_errors):
            assert (error > CUTOFF_TOLERANCE) == ((name, position) == MOVED_BY_RS_OPTIMISER)
