"""Heat-transfer coefficients from the heating or cooling curve of a metal probe.

The probe has one temperature and obeys (C/A) dT/dt = h (T_air − T). `capacity_j_m2k` is C/A, its
heat capacity over its whole area. The h found is apparent: it holds convection, radiation and
condensation. Logs start at the moment the probe goes in, and need not be evenly sampled.
"""

from math import exp, inf
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from forno_sim.physics.constants import ZERO_C_K

Samples: TypeAlias = NDArray[np.float64]

ALUMINIUM_KG_M3 = 2700.0
ALUMINIUM_W_MK = 237.0
HIGHEST_BIOT = 0.1

_BALL_SHARE = 0.58
# The source cut its tails by eye, so these three are assumed.
_LEAST_SHARE_LEFT = 0.02
_LEAST_GAP_K = 2.0
_BACK_WITHIN_K = 1.0
_LEAST_PER_STAGE = 3


class TwoStages(NamedTuple):
    """Steam above 100 °C condenses only until the probe passes the dew point."""

    break_s: float
    """From the first sample."""
    condensing_w_m2k: float
    dry_w_m2k: float
    whole_w_m2k: float
    """A mean over time, which depends on how long the run was."""


def aluminium_j_kgk(t_c: float) -> float:
    """cp = 4.80 + 0.00322 T cal/(mol K) with T in K, as J/(kg K), for solid aluminium above 0 °C.

    Reis (2012), ch. 4, takes it at the probe's mean temperature over a run.
    """
    return (4.80 + 0.00322 * (t_c + ZERO_C_K)) * 4.184 / 0.0269815


def biot(h_w_m2k: float, length_m: float, conductivity_w_mk: float) -> float:
    """Bi = h L/k. L is volume over area, or the radius for a stricter test."""
    _require_positive(length_m=length_m, conductivity_w_mk=conductivity_w_mk)
    return h_w_m2k * length_m / conductivity_w_mk


def check_lumped(h_w_m2k: float, length_m: float, conductivity_w_mk: float) -> None:
    """Raise ValueError unless Bi < 0.1, which every method here relies on."""
    number = biot(h_w_m2k, length_m, conductivity_w_mk)
    if not number < HIGHEST_BIOT:
        raise ValueError(
            f"The probe's Biot number is {number:.2g}, not under {HIGHEST_BIOT}, so its inside "
            "lags its surface; use a thinner probe or a better conductor."
        )


def time_constant_s(h_w_m2k: float, capacity_j_m2k: float) -> float:
    """τ = C/(h A). In steady air the gap to the air decays as exp(−t/τ): Reis (2012), eq. 30."""
    _require_positive(h_w_m2k=h_w_m2k, capacity_j_m2k=capacity_j_m2k)
    return capacity_j_m2k / h_w_m2k


def response_c(
    time_s: ArrayLike, air_c: ArrayLike, start_c: float, h_w_m2k: float, capacity_j_m2k: float
) -> Samples:
    """The probe's temperature at each sample, exact for air that is linear between samples."""
    times, air = (series.tolist() for series in _log(time_s, air_c))
    tau_s, probe_c = time_constant_s(h_w_m2k, capacity_j_m2k), [start_c]
    for i in range(1, len(times)):
        dt_s = times[i] - times[i - 1]
        lag_k = (air[i] - air[i - 1]) / dt_s * tau_s
        probe_c.append(air[i] - lag_k + (probe_c[-1] - air[i - 1] + lag_k) * exp(-dt_s / tau_s))
    return np.array(probe_c)


def come_up_s(time_s: ArrayLike, air_c: ArrayLike, set_c: float) -> float:
    """From the first sample until the air, after its dip, is back within 1 K of the set point."""
    times, air = _log(time_s, air_c)
    is_back = air >= set_c - _BACK_WITHIN_K
    if is_back.all():
        return 0.0
    lowest = int(air.argmin())
    if not is_back[lowest:].any():
        raise ValueError(
            f"The air never comes back to the set point of {set_c:g} °C; check the set point, or "
            "use the integral method, which needs none."
        )
    return float(times[lowest + is_back[lowest:].argmax()] - times[0])


def log_slope_w_m2k(
    time_s: ArrayLike,
    probe_c: ArrayLike,
    set_c: float,
    capacity_j_m2k: float,
    come_up_s: float = 0.0,
) -> float:
    """h = b C/A, from the least-squares line ln u = a − b t. Reis (2012), eqs. 26 and 31.

    u = (T_set − T)/(T_set − T₀), and h must be constant. Ball's correction (Ball and Olson, 1957)
    drops the first 58 % of the come-up time. The fit ends where u falls to 0.02.
    """
    _require_positive(capacity_j_m2k=capacity_j_m2k)
    times, probe = _log(time_s, probe_c)
    is_kept = times - times[0] >= _BALL_SHARE * come_up_s
    if is_kept.sum() < 2:
        raise ValueError(f"The log ends too soon after a come-up time of {come_up_s:g} s.")
    gap_k = set_c - probe[is_kept]
    count = _leading(gap_k, _LEAST_SHARE_LEFT * abs(gap_k[0]))
    log_share = np.log(gap_k[:count] / gap_k[0])
    slope_per_s = np.polyfit(times[is_kept][:count] - times[0], log_share, 1)[0]
    return _approaching(-slope_per_s * capacity_j_m2k)


def integral_w_m2k(
    time_s: ArrayLike, probe_c: ArrayLike, air_c: ArrayLike, capacity_j_m2k: float
) -> float:
    """h = C/(A t) ∫ dT/(T_air − T), by the trapezoid rule. Reis (2012), eq. 37.

    It follows the logged air and gives the mean of h over time. The integral diverges as the gap
    closes, so it ends where the probe first comes within 2 K of the air.
    """
    _require_positive(capacity_j_m2k=capacity_j_m2k)
    times, units = _transfer_units(time_s, probe_c, air_c)
    return _approaching(capacity_j_m2k * units[-1] / times[-1])


def two_stages(
    time_s: ArrayLike,
    probe_c: ArrayLike,
    air_c: ArrayLike,
    capacity_j_m2k: float,
    break_s: float | None = None,
) -> TwoStages:
    """The integral method on each side of a break. Reis (2012), sec. 5.1.

    The source drew two lines by eye, which crossed at 160 s for its probe. Without `break_s`, the
    break is the sample at which a bent line best fits the running integral against time.
    """
    _require_positive(capacity_j_m2k=capacity_j_m2k)
    times, units = _transfer_units(time_s, probe_c, air_c)
    if break_s is None:
        break_s = _bend_s(times, units)
    if not 0 < break_s < times[-1]:
        raise ValueError(
            f"A break at {break_s:g} s is outside the usable part of the log, which lasts "
            f"{times[-1]:g} s."
        )
    first, whole = float(np.interp(break_s, times, units)), units[-1]
    return TwoStages(
        break_s,
        _approaching(capacity_j_m2k * first / break_s),
        _approaching(capacity_j_m2k * (whole - first) / (times[-1] - break_s)),
        _approaching(capacity_j_m2k * whole / times[-1]),
    )


def _transfer_units(
    time_s: ArrayLike, probe_c: ArrayLike, air_c: ArrayLike
) -> tuple[Samples, Samples]:
    """Time from the first sample, and the running ∫ dT/(T_air − T), while the gap is usable."""
    times, probe, air = _log(time_s, probe_c, air_c)
    count = _leading(air - probe, _LEAST_GAP_K)
    per_k = 1 / (air - probe)[:count]
    steps = np.diff(probe[:count]) * (per_k[1:] + per_k[:-1]) / 2
    return times[:count] - times[0], np.concatenate(([0.0], steps.cumsum()))


def _bend_s(times: Samples, units: Samples) -> float:
    """Least squares on a + b t + c max(t − bend, 0) for every bend at once, by running sums."""
    if len(times) < 2 * _LEAST_PER_STAGE:
        raise ValueError(
            f"Finding two stages takes {2 * _LEAST_PER_STAGE} usable samples, not {len(times)}."
        )
    t = times / times[-1]
    centred = t - t.mean()
    off_line = units - units.mean() - centred * centred.dot(units) / centred.dot(centred)
    inner = slice(_LEAST_PER_STAGE - 1, 1 - _LEAST_PER_STAGE)

    def with_hinge(series: Samples) -> Samples:
        """Σ series × max(t − bend, 0)."""
        sums: Samples = (series * t)[::-1].cumsum()[::-1] - t * series[::-1].cumsum()[::-1]
        return sums[inner]

    total = with_hinge(np.ones_like(t))
    spread = with_hinge(t) - t[inner] * total - total**2 / len(t)
    spread -= with_hinge(centred) ** 2 / centred.dot(centred)
    explained = with_hinge(off_line) ** 2 / np.maximum(spread, np.finfo(float).eps)
    return float(times[inner][explained.argmax()])


def _leading(gap_k: Samples, least_k: float) -> int:
    """How many samples pass before the gap has shrunk to `least_k` or changed its sign."""
    is_wide = gap_k * np.sign(gap_k[0]) > least_k
    count = len(gap_k) if is_wide.all() else int(is_wide.argmin())
    if count < 2:
        raise ValueError(
            "The probe is at the oven's temperature within one sample; start it colder, sample "
            "more often or use a heavier probe."
        )
    return count


def _approaching(h_w_m2k: float) -> float:
    if not h_w_m2k > 0:
        raise ValueError(
            "The probe does not move towards the oven's temperature; check which channel is which."
        )
    return float(h_w_m2k)


def _log(time_s: ArrayLike, *channels: ArrayLike) -> list[Samples]:
    series = [np.asarray(each, dtype=float) for each in (time_s, *channels)]
    if series[0].ndim != 1 or any(each.shape != series[0].shape for each in series):
        raise ValueError("The times and each channel must be lists of the same length.")
    if len(series[0]) < 2:
        raise ValueError(f"A log needs at least two samples, not {len(series[0])}.")
    if not np.isfinite(series).all():
        raise ValueError("The log has missing or infinite readings; drop those rows first.")
    if not (np.diff(series[0]) > 0).all():
        raise ValueError("The log's times must rise from each sample to the next.")
    return series


def _require_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < inf:
            raise ValueError(f"{name} must be positive and finite, not {value:g}.")
