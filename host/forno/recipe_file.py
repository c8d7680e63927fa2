"""A recipe file: the food, and the steps that the board follows."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from forno import stock, toml_file
from forno_board import checks, recipe
from forno_board.food import pasteurisation as kill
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
    """Bake to a core temperature, until pasteurised, until both, or for a time."""

    do: Literal["bake"]
    core_c: float | None = Field(None, ge=recipe.CORE_C[0], le=recipe.CORE_C[1])
    carry_over: bool = False
    log_reduction: float | None = Field(None, ge=kill.LOGS[0], le=kill.LOGS[1])
    time_min: Minutes | None = None
    limit_min: Minutes | None = None

    @model_validator(mode="after")
    def _one_end(self) -> Self:
        if (self.core_c is None and self.log_reduction is None) == (self.time_min is None):
            raise ValueError(
                "give either core_c or time_min, to say when the step ends "
                "(log_reduction can join core_c or stand for it)"
            )
        if self.carry_over and self.core_c is None:
            raise ValueError("carry_over needs core_c, the peak to land on")
        if self.time_min is not None and self.limit_min is not None:
            raise ValueError("limit_min is not allowed with time_min, which is its own limit")
        if self.core_c is not None and self.core_c >= self.oven_c:
            raise ValueError("core_c must be below oven_c, or the food can never reach it")
        return self


class Pasteurisation(Section):
    """At `at_c` nine in ten of the organism die every `d_s`; `z_k` hotter, ten times as fast."""

    d_s: float = Field(ge=kill.D_S[0], le=kill.D_S[1], description="the D value, in seconds")
    at_c: float = Field(ge=kill.AT_C[0], le=kill.AT_C[1], description="where D was measured")
    z_k: float = Field(ge=kill.Z_K[0], le=kill.Z_K[1], description="the z value, in kelvin")


class RecipeFile(Section):
    """The whole file."""

    name: str = Field(min_length=1, max_length=checks.MAX_TEXT)
    about: str = Field("", max_length=200)
    no_probe: bool = False
    food: FoodSpec
    pasteurisation: Pasteurisation | None = None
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

    @model_validator(mode="after")
    def _ends(self) -> Self:
        if any(isinstance(step, Bake) and step.carry_over for step in self.step[:-1]):
            raise ValueError("carry_over is allowed only in the last step, when the food comes out")
        if any(isinstance(step, Bake) and step.log_reduction for step in self.step):
            if self.pasteurisation is None:
                raise ValueError("log_reduction needs a [pasteurisation] with d_s, at_c and z_k")
            if self.no_probe:
                raise ValueError("log_reduction is not allowed with no_probe; it must be measured")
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
                minutes = step.time_min or minutes
                extra = step.model_dump(
                    include={"core_c", "carry_over", "log_reduction"}, exclude_defaults=True
                )
            limit_s = round((minutes or _CORE_LIMIT_MIN) * 60)
            steps.append({"do": step.do, **heating, "limit_s": limit_s, **extra})
        food = self.food.model_dump(include=_WHAT_THE_COOK_KNOWS)
        told = self.model_dump(include={"name", "no_probe", "pasteurisation"})
        return {"format": recipe.FORMAT, **told, "food": food, "steps": steps}


def load_recipe(name_or_path: str) -> RecipeFile:
    """A stock recipe by its name, or a recipe file by its path."""
    return toml_file.read(stock.locate("recipe", name_or_path), RecipeFile, FORMAT)
