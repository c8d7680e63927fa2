"""Learns a simulated oven as one would a real one: heat it empty, log the probe, fit the log."""

from functools import lru_cache
from typing import Any

from forno import oven_fit
from forno.errors import FornoError
from forno.oven_file import OvenFile
from forno.sim_log import to_log
from forno_board import recipe
from forno_sim import rig
from forno_sim.ovens import build_plant, in_the_shade
from forno_sim.plant import Plant

_PATTERN = (
    # top, bottom, fan, seconds
    (1, 1, True, 1800),
    (0, 0, True, 300),
    (1, 0, True, 300),
    (0, 0, True, 180),
    (0, 1, True, 420),
    (0, 0, True, 180),
    (0, 0, False, 180),
    (1, 1, False, 240),
    (0, 0, False, 480),
)
"""Each heater alone and both together, with pauses that show their lags and the losses."""
_HOTTEST_SHARE = 0.7
"""Heating stops early at this share of the highest set point; stored heat carries the air on."""


def program(oven: OvenFile) -> dict[str, Any]:
    """The heat-up as a board recipe. It uses fixed duties, so it needs no model."""
    stop_c = max(recipe.OVEN_C[0], _HOTTEST_SHARE * oven.max_oven_c)
    steps = [
        {
            "do": "drive",
            "top": top,
            "bottom": bottom,
            "fan": fan and oven.outputs.fan,
            "limit_s": duration_s,
            "oven_c": stop_c if top or bottom else oven.max_oven_c,
        }
        for top, bottom, fan, duration_s in _PATTERN
    ]
    return {"format": recipe.FORMAT, "name": "Heat-up", "steps": steps}


@lru_cache(maxsize=16)
def model_of(oven: OvenFile) -> oven_fit.Fit:
    """`learn` on the plant that the file describes, once for each file."""
    return learn(oven, build_plant(in_the_shade(oven.plant), None))


def learn(oven: OvenFile, plant: Plant) -> oven_fit.Fit:
    """The board's model of a cold, empty plant that is wired as `oven` says.

    The fit sees the board's readings and duties, and nothing else.
    """
    record = rig.run(rig.Rig(plant, oven.for_board(), program(oven)), "cpython")
    if record.outcome != "done":
        raise FornoError(
            f'The heat-up from which the board learns "{oven.name}" failed; check max_oven_c and '
            f"the [plant] table. The board said: {record.message}"
        )
    return oven_fit.fit(to_log(record, oven).rows, oven.outputs.top_w, oven.outputs.bottom_w)
