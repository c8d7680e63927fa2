"""The boundary between an oven and whatever stands in it."""

from typing import NamedTuple, Protocol


class Faces(NamedTuple):
    """One value for each of the three parts of a load's surface."""

    top: float
    bottom: float
    side: float


class Outline(NamedTuple):
    """The load as the cavity sees it: a bounding box for view factors, and its real areas."""

    length_m: float
    width_m: float
    height_m: float
    area_m2: Faces
    emissivity: Faces
    """Of what is outermost on each face: food, tin or tray."""
    solar_absorptivity: Faces


class Surroundings(NamedTuple):
    """What the load is exposed to during a step."""

    air_c: float
    convection_w_m2k: Faces
    """Dry convection alone. The load derives evaporation and condensation from it."""
    irradiation_w_m2: Faces
    """Thermal radiation arriving. A face takes in ε (G − σ T⁴)."""
    vapour_pa: float
    """Partial pressure of water in the air, at a total pressure of one atmosphere."""
    sunlight_w_m2: Faces = Faces(0.0, 0.0, 0.0)
    """Sunlight arriving. A face absorbs its `solar_absorptivity` share."""


class Uptake(NamedTuple):
    """Exactly what crossed the load's surface in a step, so that the oven can balance its books.

    The load's `enthalpy_j` rises by convected + radiated + sunlight − vapour_j − drip_j.
    """

    convected_j: float
    radiated_j: Faces
    """Net thermal radiation taken in."""
    sunlight_j: float
    vapour_kg: float
    """Water given to the air; negative while steam condenses."""
    vapour_j: float
    """Enthalpy of that vapour, counted from liquid water at 0 °C."""
    drip_kg: float = 0.0
    """Condensate that ran off, and leaves the oven by its drain."""
    drip_j: float = 0.0


class Load(Protocol):
    """Food, or a test body, with a thermocouple in it."""

    @property
    def outline(self) -> Outline:
        """Fixed for the life of the load."""

    def step(self, dt_s: float, surroundings: Surroundings) -> Uptake:
        """Advance by `dt_s`, stably for any step up to 10 s."""

    def surface_c(self) -> Faces:
        """Temperature of the outermost surface, tin or tray included."""

    def core_c(self) -> float:
        """Temperature of the least cooked point: the coldest, until the surface cools."""

    def probe_c(self) -> float:
        """Temperature of the core probe's junction."""

    def enthalpy_j(self) -> float:
        """Heat held by food and vessel, counted from 0 °C with all water liquid."""

    def water_kg(self) -> float:
        """Water held, in any phase."""
