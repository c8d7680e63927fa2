"""A load's way through a bake: waiting, in the cavity, then resting in the room."""

from forno_sim.load import Faces, Load, Outline, Surroundings, Uptake
from forno_sim.ovens.atmosphere import Room
from forno_sim.physics import convection
from forno_sim.physics.radiation import black_body_w_m2


def convection_w_m2k(
    outline: Outline, surface_c: Faces, air_c: float, speed_m_s: float = 0.0, fan: float = 0.0
) -> Faces:
    """Dry convection on a load, with air blown past at `speed_m_s` for the share `fan` of time."""
    length_m, width_m = outline.length_m, outline.width_m
    plate_m = length_m * width_m / (2 * (length_m + width_m))
    still = Faces(
        convection.natural_horizontal_w_m2k(surface_c.top, air_c, plate_m, faces_up=True),
        convection.natural_horizontal_w_m2k(surface_c.bottom, air_c, plate_m, faces_up=False),
        convection.natural_vertical_w_m2k(surface_c.side, air_c, outline.height_m),
    )
    if not fan:
        return still
    run_m = (length_m + width_m) / 2
    blown = (convection.forced_plate_w_m2k(t_c, air_c, run_m, speed_m_s) for t_c in surface_c)
    return Faces(*(with_fan(h, forced, fan) for h, forced in zip(still, blown, strict=True)))


def with_fan(natural_w_m2k: float, forced_w_m2k: float, fan: float) -> float:
    """The mean coefficient over a step in which the fan ran for the share `fan`."""
    mixed_w_m2k = convection.mixed_w_m2k(natural_w_m2k, forced_w_m2k)
    return natural_w_m2k + fan * (mixed_w_m2k - natural_w_m2k)


class Dish:
    """Knows where a load is. Until it first goes in, it waits unchanged."""

    def __init__(self, load: Load, room: Room) -> None:
        self.load = load
        self.is_inside = False
        self._has_been_in = False
        self._room = room
        glow_w_m2 = black_body_w_m2(room.air_c)
        self._room_glow_w_m2 = Faces(glow_w_m2, glow_w_m2, glow_w_m2)

    def move(self, is_inside: bool) -> None:
        self.is_inside = is_inside
        self._has_been_in |= is_inside

    @property
    def is_resting(self) -> bool:
        return self._has_been_in and not self.is_inside

    def core_c(self) -> float | None:
        """The least cooked point, or None while the load is still waiting."""
        return self.load.core_c() if self._has_been_in else None

    def rest(self, dt_s: float) -> Uptake:
        """Step the load on a wire rack in the room."""
        air_c, vapour_pa = self._room
        still = convection_w_m2k(self.load.outline, self.load.surface_c(), air_c)
        return self.load.step(dt_s, Surroundings(air_c, still, self._room_glow_w_m2, vapour_pa))
