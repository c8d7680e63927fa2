"""A recipe file: the food, and the steps that the board follows."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from forno import stock, toml_file
from forno_board import checks, recipe
from forno_sim.food import FoodSpec
from forno_sim.schema import Section

FORMAT = 1
_LONGEST_MIN = recipe.TIME_S[1] // 60
_CORE_LIMIT_MIN = 240
_WHAT_THE_COOK_KNOWS = {"kind", "mass_kg", "start_c", "vessel", "thickness_mm"}

Minutes = Annotated[float, Field(ge=0.1, le=_LONGEST_MIN)]


class _Heating(Section):
    oven_c: float = Field(ge=recipe.OVEN_C[0], le=recipe.OVEN_C[1], description="the set point")
    elements: Literal["both", "top", "bottom"] = "both"
    steam_percent: float = Field(0, ge=0, le=100)
    fan: bool = False
    vent: bool = False

    def heating(self) -> dict[str, Any]:
        """The keys of a board step that say how to heat."""
        return {
            "oven_c": self.oven_c,
            "top": int(self.elements != "bottom"),
            "bottom": int(self.elements != "top"),
            "steam": self.steam_percent / 100,
            "fan": self.fan,
            "vent": self.vent,
        }


class Preheat(_Heating):
    """Bring the oven to its set point."""

    do: Literal["preheat"]
    limit_min: Minutes = 60


class Load(Section):
    """Ask for the food and wait, heating as in the step before."""

    do: Literal["load"]
    text: str = Field("", max_length=checks.MAX_TEXT)
    limit_min: Minutes = 30


class Bake(_Heating):
    """Bake to a core temperature, or for a time."""

    do: Literal["bake"]
    core_c: float | None = Field(None, ge=recipe.CORE_C[0], le=recipe.CORE_C[1])
    time_min: Minutes | None = None
    limit_min: Minutes | None = None

    @model_validator(mode="after")
    def _one_end(self) -> Self:
        if (self.core_c is None) == (self.time_min is None):
            raise ValueError("give either core_c or time_min, to say when the step ends")
        if self.time_min is not None and self.limit_min is not None:
            raise ValueError("limit_min is allowed only with core_c; time_min is its own limit")
        if self.core_c is not None and self.core_c >= self.oven_c:
            raise ValueError("core_c must be below oven_c, or the food can never reach it")
        return self


class RecipeFile(Section):
    """The whole file."""

    name: str = Field(min_length=1, max_length=checks.MAX_TEXT)
    about: str = Field("", max_length=200)
    food: FoodSpec
    step: tuple[Annotated[Preheat | Load | Bake, Field(discriminator="do")], ...] = Field(
        min_length=1, max_length=recipe.MAX_STEPS
    )

    @model_validator(mode="after")
    def _order(self) -> Self:
        kinds = [step.do for step in self.step]
        if kinds[0] == "load":
            raise ValueError(
                'step 1 cannot be do = "load", which heats as the step before it does; '
                "for a cold start leave it out and put the food in first"
            )
        if "bake" not in kinds:
            raise ValueError('one [[step]] must have do = "bake"')
        first_bake = kinds.index("bake")
        if first_bake and kinds[first_bake - 1] != "load":
            raise ValueError(
                f'a [[step]] with do = "load" must come between the preheat and step '
                f"{first_bake + 1}, or the bake would start with the oven empty"
            )
        return self

    def for_board(self) -> dict[str, Any]:
        """The body of the `start` command."""
        steps = []
        heating: dict[str, Any] = {}
        for step in self.step:
            minutes = step.limit_min
            extra: dict[str, Any] = {}
            if isinstance(step, Load):
                extra = {"text": step.text}
            else:
                heating = step.heating()
            if isinstance(step, Bake):
                minutes, extra = step.time_min or minutes, {"core_c": step.core_c}
            limit_s = round((minutes or _CORE_LIMIT_MIN) * 60)
            steps.append({"do": step.do, **heating, "limit_s": limit_s, **extra})
        food = self.food.model_dump(include=_WHAT_THE_COOK_KNOWS)
        return {"format": recipe.FORMAT, "name": self.name, "food": food, "steps": steps}


def load_recipe(name_or_path: str) -> RecipeFile:
    """A stock recipe by its name, or a recipe file by its path."""
    return toml_file.read(stock.locate("recipe", name_or_path), RecipeFile, FORMAT)
