"""What surrounds the food, as far as heat transfer goes."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeAlias

    Medium: TypeAlias = tuple[float, float, float]
    """Convection, and contact with condensing steam or water, in W/(m² K); then sunlight, as the
    kelvin that it adds to the surroundings."""

MEDIA: "dict[str, Medium]" = {
    "air": (7.0, 0.0, 0.0),
    "fan": (20.0, 0.0, 0.0),
    "steam": (25.0, 540.0, 0.0),
    "water": (0.0, 200.0, 0.0),
    "sun": (7.0, 0.0, 25.0),
}
ROOM_C = 22.0


def dry_w_m2k(convection_w_m2k: float, oven_c: float) -> float:
    """Convection plus radiation, 4 ε σ T³, with ε = 0.8 and T midway to a surface at 60 °C."""
    twice_k = oven_c + 606.0
    return convection_w_m2k + 2.27e-8 * twice_k * twice_k * twice_k
