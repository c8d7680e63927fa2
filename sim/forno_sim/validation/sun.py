"""Sunlight, mirrors and glazing, against Moura (2007)."""

from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime, timedelta
from statistics import fmean

from forno_sim.experiments.solar_runs import COOKER, MONTHLY_WH_M2, mid_month
from forno_sim.physics import glazing, mirror, sun
from forno_sim.validation.case import Case, within_percent

_SOLAR_CONSTANT_W_M2 = 1353.0
# Table 2.1, measured at Natal.
_SUNSHINE_H = (8.6, 7.9, 7.1, 7.3, 8.2, 7.1, 7.2, 7.5, 9.0, 9.7, 9.5, 9.7)


def _space() -> Iterator[Case]:
    yield Case("Sun's temperature, K", 5762.0, sun.sun_temperature_k(_SOLAR_CONSTANT_W_M2), 1.0)
    for month, expected_w_m2 in ((12, 1399.0), (6, 1310.0)):
        day = datetime(2007, month, 21, 12, tzinfo=UTC)
        actual_w_m2 = sun.above_atmosphere_w_m2(day, _SOLAR_CONSTANT_W_M2)
        name = f"Irradiance above the atmosphere on 21 {day:%B}, W/m²"
        yield within_percent(name, expected_w_m2, actual_w_m2, 0.1)


def _daylight_h(day: datetime) -> float:
    moments = (day + timedelta(minutes=20 * i) for i in range(72))
    return sum(sun.position(m, COOKER.latitude_deg, 0.0).elevation_deg > 0 for m in moments) / 3


def _natal() -> Iterator[Case]:
    predicted_wh_m2 = []
    for month, sunshine_h in enumerate(_SUNSHINE_H, start=1):
        day, latitude_deg = mid_month(month), COOKER.latitude_deg
        cover = 1 - sunshine_h / _daylight_h(day)
        predicted_wh_m2.append(sun.daily_wh_m2(day, latitude_deg, cover))
    # The source prints a mean of 5688, but that of its table is 5662.
    # Irradiation estimated from hours of sunshine is commonly good to a tenth.
    name = "Natal's mean daily irradiation, from its hours of sunshine, Wh/m²"
    yield within_percent(name, fmean(MONTHLY_WH_M2), fmean(predicted_wh_m2), 10.0, "measured")


def _optics() -> Iterator[Case]:
    gain = mirror.trough_concentration(60.0)
    yield Case("Concentration by two mirrors opening at 60°", 2.0, gain, 0.05)
    # The sun sinks behind one of them, a tenth of a degree at a time.
    shaded_deg = next(
        tenths / 10
        for tenths in range(900)
        if mirror.beams(90 - tenths / 10, 120.0, 180.0).direct
        < mirror.beams(90 - tenths / 10, 180.0, 180.0).direct - 1e-9
    )
    yield Case("Angle off axis at which those mirrors start to shade, °", 30.0, shaded_deg, 0.5)
    one, two = (glazing.optics(1.0, panes, 0.003).transmitted for panes in (1, 2))
    yield Case("Sunlight lost to a second pane, % (5 to 15)", 10.0, 100 * (1 - two / one), 5.0)


def _moura() -> Iterator[Case]:
    yield from _space()
    yield from _natal()
    yield from _optics()


CASES: dict[str, Callable[[], Iterable[Case]]] = {"Moura 2007": _moura}
