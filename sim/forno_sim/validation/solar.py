"""Solar cookers, against Moura (2007)."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from forno_sim.ovens.network import ROOM, Network
from forno_sim.physics.cooker_rating import efficiency
from forno_sim.physics.walls import Layer, plane_u_w_m2k
from forno_sim.validation.case import Case, within_percent

# Pinheiro (2006), in table 3.2: area, power and efficiency. The conical cooker is left out, since
# its figures need 1080 W/m² and the tests are said to have had 930 to 1050.
_PINHEIRO = {
    "small box": (0.281, 40.0, 14.3),
    "large box": (0.893, 35.0, 4.0),
    "parabolic": (1.910, 670.0, 34.5),
}


def _efficiencies() -> Iterator[Case]:
    """A printed ratio from its printed terms. The irradiance is known only as 990 ± 60 W/m²."""
    for name, (area_m2, power_w, expected) in _PINHEIRO.items():
        actual = 100 * efficiency(power_w, 990.0, area_m2)
        case = f"Efficiency of Pinheiro's {name} cooker, %"
        yield within_percent(case, expected, actual, 100 * 60 / 990)


def _two_nodes() -> Iterator[Case]:
    """A plate and its air, with assumed sizes, worked by hand to the last digit shown."""
    gypsum = Layer(thickness_m=0.038, conductivity_w_mk=0.3)
    loss_w_k = 3.0 * 0.25 + 0.65 * plane_u_w_m2k([gypsum], 10.0, 10.0)
    yield Case("Two-node cooker: loss, W/K", 2.74, loss_w_k, 0.005, "derived")

    def settled_c(irradiance_w_m2: float) -> list[float]:
        network, day_s = Network([900.0, 10_000.0], room_c=32.0), 86400.0
        network.link(0, 1, 16.0 * 0.25)
        network.link(1, ROOM, loss_w_k)
        absorbed_w = 0.25 * 0.72 * 0.9 * 1.4 * irradiance_w_m2
        for _ in range(5):
            network.step(day_s, np.array([absorbed_w * day_s, 0.0, 0.0]))
        return [network.t_c.item(0), network.t_c.item(1)]

    plate_c, air_c = settled_c(750.0)
    yield Case("Two-node cooker: air at 750 W/m², °C", 94.0, air_c, 0.5, "derived")
    yield Case("Two-node cooker: plate at 750 W/m², °C", 137.0, plate_c, 0.5, "derived")
    yield Case("Two-node cooker: plate at 880 W/m², °C", 155.0, settled_c(880.0)[0], 0.5, "derived")


def _moura() -> Iterator[Case]:
    yield from _efficiencies()
    yield from _two_nodes()


CASES: dict[str, Callable[[], Iterable[Case]]] = {"Moura 2007": _moura}
