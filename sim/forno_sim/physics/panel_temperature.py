"""One temperature for a panel, from several sensors and repeated runs."""

from collections.abc import Sequence
from math import sqrt
from statistics import fmean, pstdev


def mean_and_margin(readings_c: Sequence[float]) -> tuple[float, float]:
    """The mean in °C, and the half-width of its 95 % interval in K, 1.96 s/√n.

    Malheiros (2013), eqs. 4.1 and 4.2. As there, s divides by n and readings count as independent,
    so the interval is too narrow where the sensors share a run.
    """
    if len(readings_c) < 2:
        raise ValueError(f"An interval needs at least two readings, not {len(readings_c)}.")
    return fmean(readings_c), 1.96 * pstdev(readings_c) / sqrt(len(readings_c))
