"""The empty chamber's transient, with its sides held at 260 °C."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from forno_sim.physics.empty_chamber import StirredChamber, heat_up
from forno_sim.validation.case import Case, within_percent

_EMISSIVITIES = {"C-1": (0.9, 0.9), "C-2": (0.1, 0.1), "C-3": (0.9, 0.1), "C-4": (0.1, 0.9)}
# The slowest run has a time constant of half an hour.
_STEADY_S = 18000
_MOMENTS = {"at 270 s": 270, "at 600 s": 600, "when steady": _STEADY_S}
# By air speed and set: air, ceiling and floor at each moment, and when the air reaches 200 °C.
_DERIVED = {
    0.5: {
        "C-1": ([(176.6, 111.9, 112.9), (219.5, 184.7, 187.6), (253.6, 243.6, 247.4)], 419),
        "C-2": ([(149.0, 40.0, 40.3), (165.0, 64.6, 65.7), (227.9, 180.0, 198.1)], 1982),
        "C-3": ([(151.1, 45.4, 45.7), (169.8, 75.0, 76.5), (234.4, 193.6, 212.7)], 1509),
        "C-4": ([(152.5, 49.0, 49.3), (173.0, 82.2, 83.5), (237.4, 207.9, 211.8)], 1303),
    },
    1.0: {
        "C-1": ([(187.6, 119.1, 120.2), (226.5, 192.4, 195.3), (253.9, 244.4, 248.1)], 352),
        "C-2": ([(157.4, 50.2, 50.5), (175.3, 83.2, 84.8), (234.7, 196.5, 211.1)], 1287),
        "C-3": ([(159.7, 55.3, 55.7), (179.9, 92.8, 94.7), (238.9, 205.5, 220.6)], 1068),
        "C-4": ([(161.2, 58.8, 59.3), (183.0, 99.5, 101.0), (241.0, 215.9, 219.6)], 958),
    },
}


def _cases() -> Iterator[Case]:
    for speed_m_s, sets in _DERIVED.items():
        reached_s = {}
        for key, (rows_c, expected_s) in sets.items():
            name = f"Empty chamber {key} at {speed_m_s} m/s"
            sides, lining = _EMISSIVITIES[key]
            chamber = StirredChamber(1, 0.75, sides, lining, 7850 * 440 * 0.002, 1.7, 1, speed_m_s)
            run = heat_up(chamber, lambda _: 260.0, 20.0, _STEADY_S)
            for (moment, second), row_c in zip(_MOMENTS.items(), rows_c, strict=True):
                for part, expected, t_c in zip(
                    ("air", "ceiling", "floor"), row_c, run, strict=True
                ):
                    actual = float(t_c[second])
                    yield Case(f"{name}: {part} {moment}, °C", expected, actual, 2, "derived")
            reached_s[key] = float(np.argmax(run.air_c >= 200))
            yield within_percent(
                f"{name}: air reaches 200 °C, s", expected_s, reached_s[key], 3, "derived"
            )
        in_order = sorted(reached_s, key=reached_s.__getitem__) == ["C-1", "C-4", "C-3", "C-2"]
        name = f"Empty chamber at {speed_m_s} m/s: C-1 is fastest, then C-4, C-3, C-2, 1 if so"
        yield Case(name, 1, float(in_order), 0)


CASES: dict[str, Callable[[], Iterable[Case]]] = {"da Silva 2001": _cases}
