"""The uniform numbers that follow R's ``set.seed``, and the normals made from them."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from optimalcutpoints_py.core.types import FloatArray

_STATE_WORDS = 624
# R steps its congruential generator 50 times to scramble the seed, and once more for a
# slot that it then overwrites with the position.
_DISCARDED_WORDS = 51
_SMALLEST_UNIFORM = 0.5 / (2**32 - 1)

#: A normal takes this many steps from one uniform and the position within a step from the next.
INVERSION_STEPS = 2.0**27


class Twister:
    """The stream of ``runif`` after ``set.seed(seed)``."""

    def __init__(self, seed: int) -> None:
        word, words = seed % 2**32, []
        for _ in range(_DISCARDED_WORDS + _STATE_WORDS):
            word = (69069 * word + 1) % 2**32
            words.append(word)
        key = np.array(words[_DISCARDED_WORDS:], dtype=np.uint32)
        self._bits = np.random.MT19937(0)
        self._bits.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": _STATE_WORDS}}

    def words(self, count: int) -> NDArray[np.uint32]:
        """Return the next `count` 32-bit outputs."""
        return self._bits.random_raw(count).astype(np.uint32)


def to_uniforms(words: NDArray[np.uint32]) -> FloatArray:
    """Map words into the open interval (0, 1)."""
    uniforms: FloatArray = np.multiply(words, 2.0**-32, dtype=np.float64)
    return np.maximum(uniforms, _SMALLEST_UNIFORM, out=uniforms)


def to_normals(words: NDArray[np.uint32]) -> FloatArray:
    """Turn each pair of words along the last axis into a standard normal, by inversion."""
    step = words[..., 0::2] >> 5  # floor(2^27 u) of a 32-bit word
    normals: FloatArray = ndtri((step + to_uniforms(words[..., 1::2])) / INVERSION_STEPS)
    return normals
