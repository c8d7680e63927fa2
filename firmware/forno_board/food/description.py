"""What the cook knows about the food."""

from forno_board import checks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.checks import Table

KINDS = ("bread", "cake", "pizza", "poultry", "red-meat", "fish", "slow-cut")
VESSELS = ("tin", "tray", "rack")
MASS_KG = (0.001, 50)
THICKNESS_MM = (1, 500)
START_C = (-40, 100)


class Food:
    """One piece. Only its kind need be known. Raises ValueError for anything out of range."""

    def __init__(self, table: "Table") -> None:
        self.kind = checks.choice(table, "kind", KINDS)
        self.vessel = checks.choice(table, "vessel", VESSELS) if table.get("vessel") else None
        self.mass_kg = checks.optional_number(table, "mass_kg", *MASS_KG)
        self.thickness_mm = checks.optional_number(table, "thickness_mm", *THICKNESS_MM)
        self.start_c = checks.optional_number(table, "start_c", *START_C)
