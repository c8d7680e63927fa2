"""The `[plant]` table of a solar box cooker."""

from calendar import monthrange
from datetime import datetime, timedelta, timezone
from typing import Literal, Self

from pydantic import Field, model_validator

from forno_sim.ovens.cavity_spec import CavitySpec

# The sun's path differs little between years, and a leap year has every date.
_YEAR = 2024


class SolarSpec(CavitySpec):
    """The defaults describe the gypsum cooker of Moura (2007), on a mean October day at Natal.

    Its two panes, mirror and black plate are published, but not its size. Numbers are assumed
    unless marked. `room_c` and `room_humidity_percent` are those of the open air.
    """

    kind: Literal["solar"] = "solar"

    # North and east are positive.
    latitude_deg: float = Field(default=-5.8, ge=-90.0, le=90.0)
    longitude_deg: float = Field(default=-35.2, ge=-180.0, le=180.0)
    utc_offset_h: float = Field(default=-3.0, ge=-12.0, le=14.0)
    month: int = Field(default=10, ge=1, le=12)
    day: int = Field(default=15, ge=1, le=31)
    start_h: float = Field(default=9.5, ge=0.0, le=24.0)

    room_c: float = Field(default=30.0, ge=-20.0, le=50.0)
    room_humidity_percent: float = Field(default=65.0, ge=0.0, le=100.0)
    wind_m_s: float = Field(default=2.0, ge=0.0, le=20.0)
    # Fitted to Natal's mean irradiation in October.
    cloud_cover_fraction: float = Field(default=0.18, ge=0.0, le=1.0)
    # The mean time for which the sky stays as it is. 0 spreads the cover as an even veil.
    cloud_spell_s: float = Field(default=240.0, ge=0.0, le=14400.0)
    cloud_seed: int = Field(default=4, ge=0, le=1_000_000)
    # Under a roof: no sun, and no cold sky.
    shaded: bool = False

    # The hinge runs along the width.
    width_m: float = Field(default=0.5, ge=0.15, le=1.2)
    depth_m: float = Field(default=0.5, ge=0.15, le=1.2)
    height_m: float = Field(default=0.2, ge=0.1, le=0.6)
    # At 0 the food stands on the plate. Any higher is a trivet, which conducts nothing.
    shelf_height_fraction: float = Field(default=0.0, ge=0.0, le=1.0)
    contact_w_m2k: float = Field(default=60.0, ge=0.0, le=150.0)
    air_changes_per_h: float = Field(default=3.0, ge=0.0, le=300.0)

    panes: int = Field(default=2, ge=1, le=3)
    pane_thickness_mm: float = Field(default=3.0, ge=2.0, le=8.0)
    pane_gap_mm: float = Field(default=15.0, ge=3.0, le=60.0)

    mirror: bool = True
    mirror_reflectivity: float = Field(default=0.8, ge=0.0, le=1.0)
    aim_every_s: float = Field(default=1800.0, ge=60.0, le=86400.0)

    # Aluminium, painted matt black.
    plate_thickness_mm: float = Field(default=1.5, ge=0.3, le=20.0)
    plate_absorptivity: float = Field(default=0.9, ge=0.05, le=1.0)
    plate_emissivity: float = Field(default=0.9, ge=0.05, le=1.0)
    # The walls' lining of dull aluminium.
    lining_absorptivity: float = Field(default=0.25, ge=0.05, le=1.0)
    lining_emissivity: float = Field(default=0.2, ge=0.05, le=1.0)
    # Published: the mean of four walls of gypsum with polystyrene, and their conductivity.
    insulation_thickness_mm: float = Field(default=38.0, ge=5.0, le=200.0)
    insulation_conductivity_w_mk: float = Field(default=0.3, ge=0.02, le=1.0)
    # Assumed.
    insulation_density_kg_m3: float = Field(default=800.0, ge=10.0, le=2000.0)

    backup_power_w: float = Field(default=0.0, ge=0.0, le=1000.0)

    @model_validator(mode="after")
    def _date_exists(self) -> Self:
        _, days = monthrange(_YEAR, self.month)
        if self.day > days:
            raise ValueError(f"day is {self.day} but month {self.month} has only {days} days")
        return self

    def start(self) -> datetime:
        """When the cooker is put out."""
        zone = timezone(timedelta(hours=self.utc_offset_h))
        return datetime(_YEAR, self.month, self.day, tzinfo=zone) + timedelta(hours=self.start_h)
