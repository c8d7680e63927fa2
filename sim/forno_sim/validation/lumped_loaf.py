"""The lumped loaf, bare in the thermosyphon rig and tinned in Hasatani's oven."""

from collections.abc import Callable, Iterable, Iterator

from forno_sim.physics.lumped_loaf import Chamber, Loaf, coefficients, warm_up
from forno_sim.validation.case import Case, within_percent

BARE = Loaf(0.08, 0.12, 280, 2800, top_emissivity=0.95, under_emissivity=0.95)
TINNED = Loaf(0.12, 0.37, 230, 2800, top_emissivity=0.95, under_emissivity=0.2)

_RUNS = {
    "B-1": (BARE, Chamber(1.0, 0.75, 0.22, 260, 120, 80, 120), 20.0),
    "B-2": (BARE, Chamber(1.0, 0.75, 0.22, 400, 250, 250, 250), 20.0),
    **{
        f"tinned at {t_c} °C": (TINNED, Chamber(0.2, 1.14, 0.2, t_c, t_c, t_c, t_c), 27.5)
        for t_c in (150, 200, 250)
    },
}
_QUANTITIES = (
    "time to 100 °C, s",
    "first convection, W/m",
    "first radiation, W/m",
    "first side coefficient, W/(m² K)",
    "first top coefficient, W/(m² K)",
    "first bottom coefficient, W/(m² K)",
)
_MOMENTS = ("at the start", "overall", "at the end")
_DERIVED = {
    "B-1": ((784, 261, 733, 7.89, 3.61, 7.61), (0.738, 0.836, 0.946)),
    "B-2": ((227, 706, 2206, 9.28, 4.24, 8.98), (0.757, 0.798, 0.838)),
    "tinned at 150 °C": ((3022, 710, 369, 7.65, 2.83, 7.87), (0.342, 0.407, 0.486)),
    "tinned at 200 °C": ((1580, 1071, 647, 8.19, 3.03, 8.45), (0.376, 0.429, 0.486)),
    "tinned at 250 °C": ((1010, 1445, 1027, 8.57, 3.17, 8.83), (0.416, 0.461, 0.509)),
}
_PUBLISHED_PERCENT = {"B-1": 75, "B-2": 78}


def _cases() -> Iterator[Case]:
    for run, (loaf, chamber, start_c) in _RUNS.items():
        name, (quantities, shares) = f"Lumped loaf {run}", _DERIVED[run]
        way, h = warm_up(loaf, chamber, start_c), coefficients(loaf, start_c, chamber.air_c)
        found = (way.time_s[-1], way.convected_w_m[0], way.radiated_w_m[0], *h)
        for quantity, expected, actual in zip(_QUANTITIES, quantities, found, strict=True):
            yield within_percent(f"{name}: {quantity}", expected, float(actual), 3, "derived")
        first, last = way.radiative_share[[0, -1]].tolist()
        overall = way.overall_radiative_share
        for moment, share, actual in zip(_MOMENTS, shares, (first, overall, last), strict=True):
            yield Case(f"{name}: radiative share {moment}", share, actual, 0.02, "derived")

        if run in _PUBLISHED_PERCENT:
            yield Case(f"{name}: first radiation, %", _PUBLISHED_PERCENT[run], 100 * first, 3)
            in_order = h.side_w_m2k > h.bottom_w_m2k > h.top_w_m2k
            yield Case(f"{name}: h of side > bottom > top, 1 if so", 1, float(in_order), 0)
        else:
            yield Case(f"{name}: radiation overall, from 0 to 50 %", 25, 100 * overall, 25)


CASES: dict[str, Callable[[], Iterable[Case]]] = {"da Silva 2001": _cases}
