"""The drawing of a three-class ROC surface."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.figures import literal, one_panel
from optimalcutpoints_py.core.types import FloatArray

MOST_CELLS = 60  # per side: a finer surface looks the same and is slow to draw


def cell_centres(n_steps: int, most: int = MOST_CELLS) -> FloatArray:
    """Return the centres of equal cells on [0, 1]: one per step of the surface, up to ``most``."""
    n_cells = min(n_steps, most)
    return (np.arange(n_cells, dtype=np.float64) + 0.5) / n_cells


def draw_roc_surface(
    heights: FloatArray,
    *,
    ax: Any = None,
    names: Sequence[str] = ("x", "y", "z"),
    title: str = "",
    stepped: bool = True,
) -> Any:
    """Draw the middle class's rate over those of the outer classes, and return the 3-D axes.

    ``heights[i, k]`` is the surface on the i-th of equal cells of the first class's rate and the
    k-th of the third's. With ``stepped=False`` the heights are joined smoothly instead, and stand
    at equally spaced rates from 0 to 1.
    """
    ax = one_panel(ax, projection="3d")
    if getattr(ax, "name", None) != "3d":
        raise InputError('An ROC surface needs 3-D axes: use figure.add_subplot(projection="3d").')

    if stepped:
        first, third = (np.repeat(np.linspace(0, 1, n + 1), 2)[1:-1] for n in heights.shape)
        heights = np.repeat(np.repeat(heights, 2, axis=0), 2, axis=1)
    else:
        first, third = (np.linspace(0, 1, n) for n in heights.shape)
    ax.plot_surface(
        *np.meshgrid(first, third, indexing="ij"),
        heights,
        rstride=1,
        cstride=1,
        cmap="viridis",
        vmin=0,
        vmax=1,
        linewidth=0,
        antialiased=False,
    )
    ax.set(xlim=(0, 1), ylim=(0, 1), zlim=(0, 1))
    xlabel, zlabel, ylabel = (f"Correct in {literal(name)}" for name in names)
    ax.set(xlabel=xlabel, ylabel=ylabel, zlabel=zlabel, title=literal(title))
    ax.view_init(elev=24, azim=40)
    # Layout engines overlook the vertical axis's label, so it must fit inside the Axes.
    ax.set_box_aspect(None, zoom=0.8)
    ax.tick_params(pad=0, labelsize="small")
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.set_ticks([0, 0.5, 1], ["0", "0.5", "1"])
        axis.labelpad = 0 if axis is ax.zaxis else 3
    return ax
