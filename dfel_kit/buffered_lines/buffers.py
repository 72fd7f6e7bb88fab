"""Where buffer places do the most good, by marginal analysis (Fox 1966).

Each buffer is changed once, to measure what it is worth. A law of diminishing returns then ranks
the next changes, so that only the most promising need an estimate.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

# The rate that a buffer of b places loses is in proportion to (b + _OFFSET) ** -_DECAY.
_OFFSET, _DECAY = 2.0, 1.5
_LEAST_WORTH = 0.03  # of the mean: a gain that drowned in noise is small, but not 0


class Allocator:
    """For one line. `rate_of` maps the buffers' sizes to its rate.

    Each step measures `tries` buffers afresh. If the best gains less than `least_gain` parts an
    hour, the step goes on by the law alone until it has gained that much.
    """

    def __init__(
        self,
        rate_of: Callable[[np.ndarray], float],
        start: np.ndarray,
        tries: int = 4,
        least_gain: float = 0.0,
    ) -> None:
        self._rate_of, self._start, self._tries, self._least_gain = (
            rate_of,
            start,
            tries,
            least_gain,
        )
        self._worth = np.zeros(len(start))
        self._measured = np.zeros(len(start), np.int64)  # in which step; 0 is never

    def towards(self, end: np.ndarray) -> Iterator[tuple[np.ndarray, float]]:
        """Yield the start, then buffers ever nearer to `end`, each with its rate.

        It changes the buffer that gains the most a place, or on the way down loses the least.
        """
        buffers, measured = self._start, self._measured
        yield buffers, (rate := self._rate_of(buffers))
        while len(free := np.flatnonzero(buffers != end)):
            steps, falls, ranks = self._next(buffers, end)
            looks = {*free[np.argsort(-ranks[free], kind="stable")[: self._tries - 1]]}
            looks |= {*free[measured[free] == 0], free[measured[free].argmin()]}
            gains, turn = dict[int, float](), measured.max() + 1
            for gap in sorted(looks, key=lambda gap: (buffers[gap], gap)):
                gains[gap] = self._rate_of(_changed(buffers, gap, steps)) - rate
                self._worth[gap], measured[gap] = gains[gap] / falls[gap], turn
            best = max(gains, key=lambda gap: gains[gap] / abs(steps[gap]))
            buffers, gained = _changed(buffers, best, steps), abs(gains[best])
            while gained < self._least_gain and (buffers != end).any():
                steps, _, ranks = self._next(buffers, end)
                best = int(ranks.argmax())
                buffers, gained = (
                    _changed(buffers, best, steps),
                    gained + abs(ranks[best] * steps[best]),
                )
            yield buffers, (rate := self._rate_of(buffers))

    def _next(self, buffers: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, ...]:
        """Each buffer's next change, the fall in its loss by the law, and its gain for a place.

        A buffer changes by one place, or by a tenth from 20 on.
        """
        most = np.maximum(buffers // 10, 1)
        steps = np.minimum(np.maximum(end - buffers, -most), most)
        falls = (buffers + _OFFSET) ** -_DECAY - (buffers + steps + _OFFSET) ** -_DECAY
        least = _LEAST_WORTH * np.abs(self._worth).sum() / len(buffers) + 1e-12
        gains = np.maximum(self._worth, least) * falls / np.maximum(np.abs(steps), 1)
        return steps, falls, np.where(steps, gains, -np.inf)


def _changed(buffers: np.ndarray, gap: int, steps: np.ndarray) -> np.ndarray:
    other = buffers.copy()
    other[gap] += steps[gap]
    return other
