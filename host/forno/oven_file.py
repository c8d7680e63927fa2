"""An oven file: what the board is told, and apart from that, what the simulator builds."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from forno import stock, toml_file
from forno_board import checks, pins, settings
from forno_sim.ovens import PlantSpec
from forno_sim.schema import Section

FORMAT = 1


class Outputs(Section):
    """What is wired to the relays. Powers are those on the rating plate; 0 means not fitted."""

    top_w: float = Field(0, ge=settings.HEATER_W[0], le=settings.HEATER_W[1])
    bottom_w: float = Field(0, ge=settings.HEATER_W[0], le=settings.HEATER_W[1])
    steam_w: float = Field(0, ge=settings.HEATER_W[0], le=settings.HEATER_W[1])
    fan: bool = False
    vent: bool = False


class Channel(Section):
    """One thermocouple. The board uses gain × reading + offset."""

    role: Literal["air", "core", "wall", "evaporator"]
    chip: Literal["max31855", "max31856", "max6675"]
    gain: float = Field(1, ge=settings.GAIN[0], le=settings.GAIN[1])
    offset_k: float = Field(0, ge=settings.OFFSET_K[0], le=settings.OFFSET_K[1])


class OvenFile(Section):
    """The whole file."""

    name: str = Field(min_length=1, max_length=checks.MAX_TEXT)
    about: str = Field("", max_length=200)
    max_oven_c: float = Field(
        ge=settings.MAX_OVEN_C[0], le=settings.MAX_OVEN_C[1], description="the highest set point"
    )
    max_evaporator_c: float | None = Field(
        None, ge=settings.MAX_OVEN_C[0], le=settings.MAX_OVEN_C[1]
    )
    mains_hz: Literal[50, 60] = 50
    outputs: Outputs
    channel: tuple[Channel, ...] = Field(min_length=1, max_length=len(pins.SELECTS))
    plant: PlantSpec = Field(description="the oven that the simulator builds")

    @model_validator(mode="after")
    def _roles(self) -> Self:
        roles = [channel.role for channel in self.channel]
        if "air" not in roles:
            raise ValueError('one [[channel]] must have role = "air"')
        if twice := next((role for role in roles if roles.count(role) > 1), None):
            raise ValueError(f'role = "{twice}" is allowed in only one [[channel]]')
        if (self.max_evaporator_c is None) == ("evaporator" in roles):
            raise ValueError(
                'give max_evaporator_c and a [[channel]] with role = "evaporator", or neither'
            )
        return self

    @property
    def is_heated(self) -> bool:
        """False for a cooker that the board only watches, and need not learn."""
        return self.outputs.top_w + self.outputs.bottom_w > 0

    def for_board(self, model: dict[str, float] | None = None) -> dict[str, Any]:
        """The body of the `configure` command. Nothing of `plant` goes into it."""
        return {
            "format": settings.FORMAT,
            "name": self.name,
            "max_oven_c": self.max_oven_c,
            "max_evaporator_c": self.max_evaporator_c,
            "mains_hz": self.mains_hz,
            **self.outputs.model_dump(),
            "channels": [channel.model_dump() for channel in self.channel],
            "model": model,
        }


def load_oven(name_or_path: str) -> OvenFile:
    """A stock oven by its name, or an oven file by its path."""
    return toml_file.read(stock.locate("oven", name_or_path), OvenFile, FORMAT)
