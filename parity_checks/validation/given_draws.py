"""Make the library use R's resamples in place of its own."""

from typing import Any

import numpy as np

from optimalcutpoints_py.validation.draws import Batch, Draws


def use_draws(monkeypatch: Any, healthy: Any, diseased: Any) -> None:
    """Give, for each group, a row per resample of how often each subject was drawn."""

    def batch(self: Draws, start: int) -> Batch:
        rows = slice(start, start + self.starts.step)
        times = [np.asarray(group, dtype=np.int64)[rows] for group in (healthy, diseased)]
        return Batch(*times, lots=np.zeros(len(times[0])))

    monkeypatch.setattr(Draws, "batch", batch)
