"""What the cook knows about the food."""

from forno_board import checks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.checks import Table

KINDS = ("bread", "cake", "pizza", "poultry", "red-meat", "fish", "slow-cut")
VESSELS = ("tin", "tray", "rack")


class Food:
    """A checked description of one piece. Raises ValueError for anything out of range."""

    def __init__(self, table: "Table") -> None:
        self.kind = checks.choice(table, "kind", KINDS)
        self.vessel = checks.choice(table, "vessel", VESSELS)
        self.mass_kg = checks.number(table, "mass_kg", 0.001, 50)
        self.start_c = checks.number(table, "start_c", -40, 100)
        self.thickness_mm = checks.optional_number(table, "thickness_mm", 1, 500)
