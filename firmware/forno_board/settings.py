"""The oven as the board knows it: its outputs, its probes, its limit and its fitted model."""

from forno_board import checks, pins
from forno_board.oven.model import OvenModel
from forno_board.sensing.channel import CHIPS, ROLES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.checks import Table

FORMAT = 1
MAX_OVEN_C = (40, 350)
HEATER_W = (0, 30_000)
GAIN = (0.9, 1.1)
OFFSET_K = (-10, 10)


class Settings:
    """Checked settings. Raises ValueError for anything out of range."""

    def __init__(self, table: "Table") -> None:
        checks.version(table, FORMAT)
        self.name = checks.text(table, "name")
        self.max_oven_c = checks.number(table, "max_oven_c", *MAX_OVEN_C)
        self.mains_hz = int(checks.number(table, "mains_hz", 50, 60))
        if self.mains_hz not in (50, 60):
            raise ValueError("mains_hz must be 50 or 60")
        self.top_w = checks.number(table, "top_w", *HEATER_W)
        self.bottom_w = checks.number(table, "bottom_w", *HEATER_W)
        self.steam_w = checks.optional_number(table, "steam_w", *HEATER_W) or 0.0
        self.fan = checks.flag(table, "fan")
        self.vent = checks.flag(table, "vent")
        self.heated = self.top_w + self.bottom_w > 0
        """False for a solar cooker with no backup, which the board only watches."""
        self.channels = [_channel(t) for t in checks.tables(table, "channels", len(pins.SELECTS))]
        self.roles = [channel["role"] for channel in self.channels]
        if "air" not in self.roles or len(set(self.roles)) < len(self.roles):
            raise ValueError("channels must include an air probe, and no role twice")
        self.max_evaporator_c = checks.optional_number(table, "max_evaporator_c", *MAX_OVEN_C)
        if (self.max_evaporator_c is None) == ("evaporator" in self.roles):
            raise ValueError("max_evaporator_c and an evaporator channel go together")
        fitted = checks.optional_table(table, "model")
        self.model = None if fitted is None else OvenModel(self.top_w, self.bottom_w, fitted)


def _channel(table: "Table") -> "Table":
    return {
        "role": checks.choice(table, "role", ROLES),
        "chip": checks.choice(table, "chip", tuple(CHIPS)),
        "gain": checks.number(table, "gain", *GAIN),
        "offset_k": checks.number(table, "offset_k", *OFFSET_K),
    }
