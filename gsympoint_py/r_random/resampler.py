"""R's draws for a smoothed bootstrap, many resamples at a time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gsympoint_py.r_random.twister import Twister, to_normals, to_uniforms
from optimalcutpoints_py.core.types import FloatArray

#: Of one group: the indices drawn and the normal noise, each with a row per resample.
GroupDraws = tuple[NDArray[np.intp], FloatArray]


class Resampler:
    """Repeats ``sample(n, replace=TRUE); rnorm(n)`` for each group in turn, after ``set.seed``.

    Indices count from 0. `sample_kind` is R's ``"Rejection"`` or ``"Rounding"``.
    """

    def __init__(self, seed: int, sample_kind: str) -> None:
        self._twister = Twister(seed)
        self._rounding = sample_kind == "Rounding"
        self._unused: NDArray[np.uint32] = np.empty(0, dtype=np.uint32)

    def draw(self, sizes: Sequence[int], resamples: int) -> list[GroupDraws]:
        """Return the draws of each group for the next `resamples` resamples."""
        if self._rounding:
            return self._draw_by_rounding(sizes, resamples)
        expected = resamples * sum(_words_per_try(n) * 2 ** _bits(n) + 2 * n for n in sizes)
        wanted = expected
        while True:
            wanted += 4 * int(expected**0.5) + 16
            fresh = self._twister.words(max(wanted - len(self._unused), 0))
            self._unused = np.concatenate([self._unused, fresh])
            draws = self._draw_by_rejection(sizes, resamples)
            if draws is not None:
                return draws

    def _draw_by_rounding(self, sizes: Sequence[int], resamples: int) -> list[GroupDraws]:
        words = self._twister.words(3 * sum(sizes) * resamples).reshape(resamples, -1)
        groups = np.split(words, 3 * np.cumsum(sizes)[:-1], axis=1)
        return [
            ((n * to_uniforms(group[:, :n])).astype(np.intp), to_normals(group[:, n:]))
            for n, group in zip(sizes, groups, strict=True)
        ]

    def _draw_by_rejection(self, sizes: Sequence[int], resamples: int) -> list[GroupDraws] | None:
        """Read the resamples off the unused words; None, with nothing used, if they run out."""
        words = self._unused
        tries = [_index_tried_at_each_word(words, n) for n in sizes]
        accepted = [tried < n for tried, n in zip(tries, sizes, strict=True)]
        strides = [_words_per_try(n) for n in sizes]
        # At least half of all tries succeed, so this many fall short with a chance below 1e-30.
        spans = [stride * (4 * n + 200) for stride, n in zip(strides, sizes, strict=True)]
        starts = np.empty((len(sizes), resamples), dtype=np.intp)
        hits = [np.empty((resamples, n), dtype=np.intp) for n in sizes]
        groups = list(zip(sizes, strides, spans, accepted, starts, hits, strict=True))

        # Only this walk is sequential: a group's draws begin where the last one's ended.
        position = 0
        for resample in range(resamples):
            for n, stride, span, succeeds, start, hit in groups:
                found = succeeds[position : position + span : stride].nonzero()[0]
                if len(found) < n:
                    return None
                start[resample], hit[resample] = position, found[:n]
                position += stride * (found.item(n - 1) + 1) + 2 * n
        if position > len(words):
            return None

        self._unused = words[position:]
        draws = []
        for (n, stride, _, _, start, hit), tried in zip(groups, tries, strict=True):
            places = start[:, None] + stride * hit
            runs = np.lib.stride_tricks.sliding_window_view(words, 2 * n)
            draws.append((tried[places].astype(np.intp), to_normals(runs[places[:, -1] + stride])))
        return draws


def _bits(n: int) -> int:
    return (n - 1).bit_length()


def _words_per_try(n: int) -> int:
    """R takes 16 bits from a word, and a second word as soon as it needs all 16."""
    return _bits(n) // 16 + 1


def _index_tried_at_each_word(words: NDArray[np.uint32], n: int) -> NDArray[np.uint32]:
    halves = words >> np.uint32(16)
    if _words_per_try(n) == 2:
        halves = (halves[:-1] << np.uint32(16)) | halves[1:]
    tried: NDArray[np.uint32] = halves & np.uint32(2 ** _bits(n) - 1)
    return tried
