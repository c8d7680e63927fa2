"""The keys that every `[plant]` table has."""

from pydantic import Field

from forno_sim.schema import Section


class CavitySpec(Section):
    """Each kind of oven adds its own keys, and may give these other defaults and bounds."""

    width_m: float = Field(default=0.5, ge=0.15, le=1.2)
    depth_m: float = Field(default=0.5, ge=0.15, le=1.2)
    height_m: float = Field(default=0.5, ge=0.1, le=1.2)
    # Assumed: the share of the spare height that lies below the food.
    shelf_height_fraction: float = Field(default=0.5, ge=0.0, le=1.0)

    # Assumed.
    room_c: float = Field(default=25.0, ge=-20.0, le=50.0)
    room_humidity_percent: float = Field(default=50.0, ge=0.0, le=100.0)
    # Assumed: changes of the cavity's air through vent and seals, with the door shut.
    air_changes_per_h: float = Field(default=12.0, ge=0.0, le=300.0)

    # Assumed: time constants of a sheathed probe in the air and one clamped to a wall.
    air_probe_lag_s: float = Field(default=15.0, ge=0.1, le=300.0)
    wall_probe_lag_s: float = Field(default=5.0, ge=0.1, le=300.0)
