"""The grids of coefficients, and the areas at every point of one."""

import math

import numpy as np

from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.parallel import in_order
from optimalcutpoints_py.core.types import BoolArray, FloatArray, IntArray
from optimalcutpoints_py.npi.areas import Areas, areas
from optimalcutpoints_py.npi.censoring import Group

SEARCHES = ("simplex", "pepe-thompson")
MOST_COEFFICIENTS = 40_000_000  # grid points times markers: 320 MB
_DEFAULT_GRID_SIZE = 200_000  # admits the paper's largest grid, four markers in steps of 0.01
_BATCH_SCORES = 200_000  # few enough for the processor's cache


def grid_size(search: str, n_markers: int, divisions: int) -> int:
    """Count the points of a grid whose step is ``1 / divisions``."""
    if search == "simplex":
        return math.comb(divisions + n_markers - 1, n_markers - 1)
    return int((2 * divisions + 1) ** n_markers - (2 * divisions) ** n_markers)


def default_divisions(search: str, n_markers: int) -> int:
    """Return the paper's resolution, or for more markers the finest that keeps the grid small."""
    if search == "simplex" and n_markers == 2:
        return 1000
    sizes = {d: grid_size(search, n_markers, d) for d in (100, 50, 25, 20, 10, 5, 4, 2)}
    return max((d for d, size in sizes.items() if size <= _DEFAULT_GRID_SIZE), default=2)


def grid(search: str, n_markers: int, divisions: int) -> FloatArray:
    """Return the candidates as rows, those that lean most on the first markers first."""
    if grid_size(search, n_markers, divisions) * n_markers > MOST_COEFFICIENTS:
        raise InputError(
            f"A {search} grid for {n_markers} markers in steps of {1 / divisions:g} is too large "
            "to search. Use a larger step or fewer markers, or pass your own candidates as search."
        )
    if search == "simplex":
        return _simplex(n_markers, divisions) / divisions
    return _first_markers_first(_cube_faces(n_markers, divisions) / divisions)


def with_falling_anchors(candidates: FloatArray, is_falling: BoolArray) -> FloatArray:
    """Add to Pepe and Thompson's grid the points in which a falling marker leads, at -1.

    Their grid has a weight of +1 in every point, which suits markers that rise with disease.
    """
    if not is_falling.any():
        return candidates
    mirrored = np.where(is_falling, 0 - candidates, candidates)
    return _first_markers_first(np.vstack([candidates, mirrored[mirrored.max(axis=1) < 1]]))


def _first_markers_first(points: FloatArray) -> FloatArray:
    # Rounded, so that equal shares compare as equal.
    shares = (points / np.abs(points).sum(axis=1, keepdims=True)).round(12)
    return points[np.lexsort(-shares.T[::-1])]


def _simplex(n_markers: int, divisions: int) -> IntArray:
    """List the ways to share out ``divisions`` steps, in falling lexicographic order."""
    shares = np.array([[divisions]], dtype=np.int64)
    for _ in range(n_markers - 1):
        # The last column holds what is left to share; each row branches into every split of it.
        choices = shares[:, -1] + 1
        passed_on = np.arange(choices.sum()) - np.repeat(choices.cumsum() - choices, choices)
        shares = np.column_stack([np.repeat(shares, choices, axis=0), passed_on])
        shares[:, -2] -= passed_on
    return shares


def _cube_faces(n_markers: int, divisions: int) -> IntArray:
    """List the points with one coordinate at ``divisions`` and none larger in size."""
    faces = []
    for anchor in range(n_markers):
        # Earlier coordinates stop one short, so that an edge belongs to one face only.
        shape = [2 * divisions] * anchor + [2 * divisions + 1] * (n_markers - anchor - 1)
        others = np.indices(shape).reshape(n_markers - 1, -1).T - divisions
        faces.append(np.insert(others, anchor, divisions, axis=1))
    return np.concatenate(faces)


def areas_on_grid(healthy: Group, diseased: Group, candidates: FloatArray, n_jobs: int) -> Areas:
    """Evaluate every candidate, in batches of bounded memory."""
    batch = max(1, _BATCH_SCORES // (healthy.size + diseased.size))
    batches = [candidates[start : start + batch] for start in range(0, len(candidates), batch)]
    parts = list(in_order(areas, [(healthy, diseased, weights) for weights in batches], n_jobs))
    return Areas(*np.concatenate(parts, axis=1))
