"""The `[plant]` table of a combi oven."""

from typing import Literal

from pydantic import Field

from forno_sim.ovens.cavity_spec import CavitySpec


class CombiSpec(CavitySpec):
    """The defaults stand for the HansDampf CPE61 of Reis (2012).

    That source gives the installed power and the coefficients that a metal probe met with. Fitted
    values were chosen to match those coefficients, and assumed ones are typical of such ovens.
    """

    kind: Literal["combi"] = "combi"

    # Assumed: six GN 1/1 trays, lengthwise, within the published casing.
    width_m: float = Field(default=0.36, ge=0.25, le=1.2)
    depth_m: float = Field(default=0.56, ge=0.25, le=1.2)
    height_m: float = Field(default=0.40, ge=0.25, le=1.2)
    # Assumed: a gasketed door, a trapped drain and a probe in a fast stream.
    air_changes_per_h: float = Field(default=3.0, ge=0.0, le=300.0)
    air_probe_lag_s: float = Field(default=5.0, ge=0.1, le=300.0)

    # The sum, 8300 W, is published. The split is fitted.
    top_power_w: float = Field(default=3250.0, ge=0.0, le=20000.0)
    steam_power_w: float = Field(default=5000.0, ge=0.0, le=20000.0)
    fan_power_w: float = Field(default=50.0, ge=0.0, le=500.0)
    # Assumed. The ring is a sheathed rod, so its mass also sets its area.
    top_mass_kg: float = Field(default=1.0, ge=0.5, le=6.0)
    # Fitted: an effective speed, which stands for the stream's turbulence too.
    fan_air_speed_m_s: float = Field(default=8.3, ge=0.5, le=15.0)
    # Assumed: room air drawn through the open flap while the fan runs.
    vent_flow_l_s: float = Field(default=8.0, ge=0.0, le=50.0)

    # Assumed: the steam generator, and its water. The tank counts only without mains water.
    boiler_water_kg: float = Field(default=0.8, ge=0.05, le=10.0)
    boiler_steel_kg: float = Field(default=1.0, ge=0.2, le=10.0)
    mains_water: bool = True
    tank_kg: float = Field(default=5.0, ge=0.0, le=100.0)

    # Assumed: dulled stainless steel in mineral wool. Fittings are racks, baffle and fan wheel.
    wall_thickness_mm: float = Field(default=0.8, ge=0.5, le=5.0)
    wall_emissivity: float = Field(default=0.4, ge=0.05, le=1.0)
    insulation_thickness_mm: float = Field(default=30.0, ge=0.0, le=100.0)
    fittings_kg: float = Field(default=3.0, ge=0.5, le=40.0)
    door_panes: int = Field(default=2, ge=1, le=3)
