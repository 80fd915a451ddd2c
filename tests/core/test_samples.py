import pytest

from optimalcutpoints_py import InputError
from optimalcutpoints_py.inputs.samples import read_new_markers, read_panel


@pytest.mark.parametrize("rows", [[[1, 2], [1]], [[1, 2], 3]])
def test_ragged_rows_are_refused(rows):
    with pytest.raises(InputError, match="differ in length"):
        read_panel(rows, [0, 1], 0, None)
    with pytest.raises(InputError, match="differ in length"):
        read_new_markers(["a", "b"], rows)
