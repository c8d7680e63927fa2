"""A recipe as the board knows it: the food, and the steps to follow."""

from forno_board import checks
from forno_board.food.description import Food

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.checks import Table
    from forno_board.settings import Settings

FORMAT = 1
MAX_STEPS = 12
OVEN_C = (25, 350)
CORE_C = (20, 99)
TIME_S = (1, 48 * 3600)
_KINDS = ("preheat", "load", "bake", "drive")


class Step:
    """One step. `limit_s` is its length if it is timed, and the longest wait if it is not.

    `top` and `bottom` scale each heater's duty. In a `drive` step they are the duty, and `oven_c`
    is where the step ends early instead of a set point.
    """

    def __init__(self, table: "Table") -> None:
        self.kind = checks.choice(table, "do", _KINDS)
        self.text = checks.text(table, "text")
        self.oven_c = checks.number(table, "oven_c", *OVEN_C)
        self.limit_s = int(checks.number(table, "limit_s", *TIME_S))
        self.core_c = checks.optional_number(table, "core_c", *CORE_C)
        self.top = checks.number(table, "top", 0, 1)
        self.bottom = checks.number(table, "bottom", 0, 1)
        self.steam = checks.optional_number(table, "steam", 0, 1) or 0.0
        self.fan = checks.flag(table, "fan")
        self.vent = checks.flag(table, "vent")
        if self.core_c is not None and self.kind != "bake":
            raise ValueError("core_c belongs in a bake step")
        self.timed = self.kind in ("bake", "drive") and self.core_c is None

    def power_w(self, oven: "Settings") -> float:
        """The most that this step lets the oven's elements give."""
        return self.top * oven.top_w + self.bottom * oven.bottom_w


class Recipe:
    """A checked recipe. Raises ValueError for anything out of range."""

    def __init__(self, table: "Table") -> None:
        checks.version(table, FORMAT)
        self.name = checks.text(table, "name")
        self.steps = [Step(step) for step in checks.tables(table, "steps", MAX_STEPS)]
        food = checks.optional_table(table, "food")
        self.food = None if food is None else Food(food)
        self.needs_core = any(step.core_c is not None for step in self.steps)
        if self.needs_core and self.food is None:
            raise ValueError("a recipe that bakes to a core temperature must describe its food")

    def check_suits(self, oven: "Settings") -> None:
        """Raise ValueError if this oven lacks something that a step needs."""
        for index, step in enumerate(self.steps):
            lack = None
            if step.oven_c > oven.max_oven_c:
                lack = f"{step.oven_c:g} °C, and the oven's max_oven_c is {oven.max_oven_c:g}"
            elif step.fan and not oven.fan:
                lack = "the fan, and the oven has none"
            elif step.steam and not oven.steam_w:
                lack = "steam, and the oven has no steam generator"
            elif step.vent and not oven.vent:
                lack = "the vent, and the oven has none"
            elif step.core_c is not None and "core" not in oven.roles:
                lack = "a core probe, and the oven has no channel with that role"
            elif oven.heated and step.kind != "drive" and not step.power_w(oven):
                lack = "an element that the oven does not have"
            if lack:
                raise ValueError(f"step {index + 1} asks for {lack}")
