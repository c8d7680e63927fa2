"""Fits the board's oven model to a log of duties and air temperatures."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from forno.bake_log import Row
from forno_board.oven.model import PARAMETERS, OvenModel, OvenState

_ROWS_PER_STEP = 2
_INDEPENDENT_S = 60
"""Residuals closer together than this count as one, when weighed against the priors."""
_EXPECTED_ERROR_K = 0.5


class Fit(NamedTuple):
    """The model's parameters, and how far it strays from the log when run open loop."""

    parameters: dict[str, float]
    rms_k: float


def _priors(power_w: float) -> dict[str, tuple[float, float]]:
    """For each parameter, a typical value and the factor by which ovens scatter around it.

    They are assumed, for any oven, and settle what one probe cannot: chiefly how a lag divides
    between element, air and probe.
    """
    return {
        "top_lag_s": (80, 3),
        "bottom_lag_s": (80, 3),
        "top_air_share": (0.2, 3),
        "bottom_air_share": (0.2, 3),
        "air_j_k": (0.15 * power_w, 3),
        "wall_j_k": (3 * power_w, 5),
        "coupling_w_k": (0.01 * power_w, 3),
        "fan_coupling_gain": (1, 3),
        "fan_element_gain": (2, 3),
        "loss_w_k": (0.002 * power_w, 5),
        "loss_growth_per_k": (0.002, 3),
        "probe_lag_s": (10, 1.3),
    }


def fit(rows: list[Row], top_w: float, bottom_w: float) -> Fit:
    """Least squares on a log at 1 Hz that starts with the oven at room temperature."""
    count = (len(rows) - 1) // _ROWS_PER_STEP
    later = rows[1 : 1 + count * _ROWS_PER_STEP]
    duties = np.array([[r.top_duty or 0, r.bottom_duty or 0, r.fan_duty or 0] for r in later])
    inputs = duties.reshape(count, _ROWS_PER_STEP, 3).mean(axis=1).tolist()
    ends = later[_ROWS_PER_STEP - 1 :: _ROWS_PER_STEP]
    measured: NDArray[np.float64] = np.array([row.oven_c for row in ends], dtype=np.float64)
    seen = ~np.isnan(measured)
    room_c = next(row.oven_c for row in rows if row.oven_c is not None)

    priors = _priors(top_w + bottom_w)
    low, high = np.log([PARAMETERS[key] for key in priors]).T
    typical, scatter = np.log(list(priors.values())).T
    weight = np.sqrt(_ROWS_PER_STEP / _INDEPENDENT_S) / _EXPECTED_ERROR_K

    def parameters(logs: NDArray[np.float64]) -> dict[str, float]:
        return {**dict(zip(priors, np.exp(logs).tolist(), strict=True)), "room_c": room_c}

    def errors_k(logs: NDArray[np.float64]) -> NDArray[np.float64]:
        model, state = OvenModel(top_w, bottom_w, parameters(logs)), OvenState(room_c)
        modelled = []
        for top, bottom, fan in inputs:
            model.step(state, _ROWS_PER_STEP, top, bottom, fan)
            modelled.append(state.probe_c)
        return np.array(modelled, dtype=np.float64)[seen] - measured[seen]

    # A little inside the board's bounds, so that rounding cannot carry a value past them.
    low, high = low + 0.01, high - 0.01
    best = least_squares(
        lambda logs: np.concatenate([weight * errors_k(logs), (logs - typical) / scatter]),
        np.clip(typical, low, high),
        bounds=(low, high),
        ftol=1e-4,
    ).x
    rounded = {key: float(f"{value:.5g}") for key, value in parameters(best).items()}
    return Fit(rounded, float(np.sqrt(np.mean(errors_k(best) ** 2))))
