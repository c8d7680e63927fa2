"""Make a long, switching signal fit to draw. NaN marks a missing value throughout."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]

BUCKETS = 800
"""About one to a pixel on a laptop."""


def thinned(values: Values) -> NDArray[np.intp]:
    """Indices worth drawing: both ends, and each bucket's lowest, highest and first missing."""
    if len(values) <= 2 * BUCKETS:
        return np.arange(len(values))
    missing = np.isnan(values)
    lows, highs = np.where(missing, np.inf, values), np.where(missing, -np.inf, values)
    keep = [0, len(values) - 1]
    for start, end in pairwise(np.linspace(0, len(values), BUCKETS + 1).astype(int)):
        keep += [start + lows[start:end].argmin(), start + highs[start:end].argmax()]
        if missing[start:end].any():
            keep.append(start + missing[start:end].argmax())
    return np.unique(keep)


def smoothed(times_s: Values, values: Values, window_s: float, breaks_s: list[float]) -> Values:
    """A centred moving mean that never reaches across a break, so that a cut-off stays sharp."""
    edges_s = np.array([-np.inf, *breaks_s, np.inf])
    stretch = np.searchsorted(edges_s, times_s, side="right")
    start = np.searchsorted(times_s, np.maximum(times_s - window_s / 2, edges_s[stretch - 1]))
    end = np.searchsorted(times_s, np.minimum(times_s + window_s / 2, edges_s[stretch]))
    present = ~np.isnan(values)
    sums = np.append(0, np.nancumsum(values))
    counts = np.append(0, np.cumsum(present))
    means = (sums[end] - sums[start]) / np.maximum(counts[end] - counts[start], 1)
    return np.where(present, means, np.nan)
