"""The `[plant]` table of a bakery oven."""

from typing import Literal

from pydantic import Field

from forno_sim.ovens.cavity_spec import CavitySpec


class BakerySpec(CavitySpec):
    """The defaults describe the rig of da Silva (2001), one slice of a commercial oven.

    Published values are from that source, fitted ones were chosen to match its tests, and assumed
    ones fill its gaps.
    """

    kind: Literal["bakery"] = "bakery"

    # Published. The condensers are as tall as the chamber.
    width_m: float = Field(default=0.75, ge=0.15, le=1.2)
    depth_m: float = Field(default=0.22, ge=0.15, le=1.2)
    height_m: float = Field(default=1.0, ge=0.3, le=1.2)
    room_c: float = Field(default=20.0, ge=-20.0, le=50.0)
    # Assumed: the rig has seals but no vent.
    air_changes_per_h: float = Field(default=3.0, ge=0.0, le=300.0)

    # Published. All but `tubes` are for one tube.
    tubes: int = Field(default=4, ge=2, le=24)
    tube_power_w: float = Field(default=500.0, ge=0.0, le=2000.0)
    tube_bore_mm: float = Field(default=16.05, ge=8.0, le=40.0)
    tube_wall_mm: float = Field(default=1.5, ge=0.5, le=5.0)
    evaporator_length_m: float = Field(default=0.2, ge=0.05, le=0.5)
    fill_fraction: float = Field(default=0.6, ge=0.01, le=1.0)
    evaporator_insulation_k_w: float = Field(default=17.86, ge=0.5, le=100.0)
    # Assumed: the resistor clamped to one evaporator.
    resistor_mass_kg: float = Field(default=0.1, ge=0.02, le=2.0)
    # Fitted: both faces of one tube's fins, taken to be at the tube's temperature.
    fin_area_m2: float = Field(default=0.046, ge=0.0, le=0.5)

    # Assumed.
    bottom_power_w: float = Field(default=400.0, ge=0.0, le=2000.0)
    bottom_mass_kg: float = Field(default=0.3, ge=0.05, le=3.0)

    # Published: the galvanised lining. The fins are assumed to have its emissivity.
    wall_thickness_mm: float = Field(default=2.0, ge=0.5, le=10.0)
    wall_emissivity: float = Field(default=0.22, ge=0.05, le=1.0)
    # Published for the roof and floor. The upright walls are assumed to be like the roof.
    wall_loss_w_m2k: float = Field(default=1.7, ge=0.2, le=10.0)
    floor_loss_w_m2k: float = Field(default=1.0, ge=0.2, le=10.0)
    # Fitted: the most that the guard heaters on door and back can give; 0 for none.
    guard_power_w: float = Field(default=80.0, ge=0.0, le=5000.0)

    # Fitted.
    fan_air_speed_m_s: float = Field(default=0.32, ge=0.0, le=10.0)
    # Assumed: four computer fans.
    fan_power_w: float = Field(default=8.0, ge=0.0, le=200.0)

    # Assumed: a bare junction taped to an evaporator.
    evaporator_probe_lag_s: float = Field(default=3.0, ge=0.1, le=300.0)
