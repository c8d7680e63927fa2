"""A dry test body, for comparing ovens with experiments that used one."""

from forno_sim.load import Faces, Outline, Surroundings, Uptake
from forno_sim.physics.constants import ZERO_C_K
from forno_sim.physics.radiation import STEFAN_BOLTZMANN_W_M2K4, black_body_w_m2


class DryBlock:
    """A `Load` at one uniform temperature, which suits Biot numbers up to about 0.2."""

    def __init__(self, outline: Outline, capacity_j_k: float, start_c: float) -> None:
        self.outline = outline
        self.capacity_j_k = capacity_j_k
        self._t_c = start_c

    def step(self, dt_s: float, surroundings: Surroundings) -> Uptake:
        """Backward Euler, with the block's emission linearised about its present temperature."""
        area_m2, outline = self.outline.area_m2, self.outline
        grey_m2 = [a * e for a, e in zip(area_m2, outline.emissivity, strict=True)]
        air_w_k = sum(a * h for a, h in zip(area_m2, surroundings.convection_w_m2k, strict=True))
        sun = zip(area_m2, outline.solar_absorptivity, surroundings.sunlight_w_m2, strict=True)
        sunlight_w = sum(a * share * flux for a, share, flux in sun)
        emitted_w_m2 = black_body_w_m2(self._t_c)
        slope_w_m2k = 4 * STEFAN_BOLTZMANN_W_M2K4 * (self._t_c + ZERO_C_K) ** 3
        faces = list(zip(grey_m2, surroundings.irradiation_w_m2, strict=True))

        gain_w = sunlight_w + air_w_k * (surroundings.air_c - self._t_c)
        gain_w += sum(a * (arriving - emitted_w_m2) for a, arriving in faces)
        rise_k = gain_w / (self.capacity_j_k / dt_s + air_w_k + slope_w_m2k * sum(grey_m2))
        self._t_c += rise_k
        emitted_w_m2 += slope_w_m2k * rise_k
        return Uptake(
            convected_j=air_w_k * (surroundings.air_c - self._t_c) * dt_s,
            radiated_j=Faces(*(a * (arriving - emitted_w_m2) * dt_s for a, arriving in faces)),
            sunlight_j=sunlight_w * dt_s,
            vapour_kg=0.0,
            vapour_j=0.0,
        )

    def surface_c(self) -> Faces:
        return Faces(self._t_c, self._t_c, self._t_c)

    def core_c(self) -> float:
        return self._t_c

    def probe_c(self) -> float:
        return self._t_c

    def enthalpy_j(self) -> float:
        return self.capacity_j_k * self._t_c

    def water_kg(self) -> float:
        return 0.0


def concrete_tray(start_c: float) -> DryBlock:
    """The aluminium tray of concrete of Malheiros (2013).

    Size and emissivities are published. The heat capacity is assumed: 6.44 kg of concrete at
    880 J/(kg K), and 278 J/K for a tray 1 mm thick.
    """
    emissivity = Faces(top=0.88, bottom=0.69, side=0.69)
    outline = Outline(0.35, 0.20, 0.04, Faces(0.07, 0.07, 0.044), emissivity, Faces(0.6, 0.2, 0.2))
    return DryBlock(outline, 6.44 * 880 + 278, start_c)
