"""The `[plant]` table of a household oven."""

from typing import Literal

from pydantic import Field

from forno_sim.ovens.cavity_spec import CavitySpec


class HouseholdSpec(CavitySpec):
    """The defaults describe the Brastemp BOB61A of Malheiros (2013).

    Published values are from that source, fitted ones were chosen to match what it observed, and
    assumed ones are typical of such ovens. The 0.5 m cube is published, though the source does not
    say whether it measured inside or outside.
    """

    kind: Literal["household"] = "household"

    # The sum, 1885 W, is published. The split is fitted.
    top_power_w: float = Field(default=1000.0, ge=0.0, le=4000.0)
    bottom_power_w: float = Field(default=885.0, ge=0.0, le=4000.0)
    # Assumed. An element is a sheathed rod, so its mass also sets its area.
    top_mass_kg: float = Field(default=0.3, ge=0.05, le=3.0)
    bottom_mass_kg: float = Field(default=0.3, ge=0.05, le=3.0)

    # Fitted: sheet steel.
    wall_thickness_mm: float = Field(default=0.7, ge=0.3, le=10.0)
    # Published: black paint.
    wall_emissivity: float = Field(default=0.98, ge=0.05, le=1.0)
    # Fitted.
    insulation_thickness_mm: float = Field(default=45.0, ge=0.0, le=200.0)
    # Assumed: hot glass fibre.
    insulation_conductivity_w_mk: float = Field(default=0.055, ge=0.02, le=1.0)

    # Assumed. The source says only that the door is uninsulated glass.
    door_panes: int = Field(default=1, ge=1, le=4)
    door_thickness_mm: float = Field(default=4.0, ge=2.0, le=12.0)
    door_emissivity: float = Field(default=0.9, ge=0.05, le=1.0)

    # Assumed. The source's oven has no fan, and these count only while one is driven.
    fan_air_speed_m_s: float = Field(default=2.0, ge=0.0, le=10.0)
    fan_power_w: float = Field(default=25.0, ge=0.0, le=200.0)
