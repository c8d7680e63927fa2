from typing import Annotated, Literal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import Field, model_validator

from forno import toml_file, toml_syntax
from forno.errors import FornoError
from forno_sim.schema import Section


class Preheat(Section):
    do: Literal["preheat"]
    oven_c: float = Field(ge=30, le=300)


class Bake(Section):
    do: Literal["bake"]
    oven_c: float = Field(ge=30, le=300)
    core_c: float | None = Field(None, ge=30, le=100)
    fan: bool = False

    @model_validator(mode="after")
    def reachable(self):
        if self.core_c is not None and self.core_c >= self.oven_c:
            raise ValueError("core_c must be below oven_c.")
        return self


class Food(Section):
    mass_kg: float = Field(gt=0, le=20, description="Mass before baking.")
    pieces: int = Field(1, ge=1, le=99)
    size_m: tuple[Annotated[float, Field(gt=0, le=1)], ...] = ()


class Recipe(Section):
    name: str = Field(min_length=1, max_length=40)
    food: Food
    step: tuple[Annotated[Preheat | Bake, Field(discriminator="do")], ...] = Field(min_length=1)


TEXT = """format = 1
name = "Pain doré"  # at 200 °C

[food]
mass_kg = 0.8

[[step]]
do = "preheat"
oven_c = 220

[[step]]
do = "bake"
oven_c = 200
core_c = 95
"""
RECIPE = Recipe(
    name="Pain doré",
    food=Food(mass_kg=0.8),
    step=(Preheat(do="preheat", oven_c=220), Bake(do="bake", oven_c=200, core_c=95)),
)


def read(folder, content):
    path = folder / "loaf.toml"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return toml_file.read(path, Recipe, 1)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_reads_files_as_editors_save_them(tmp_path, encoding, newline):
    assert read(tmp_path, TEXT.replace("\n", newline).encode(encoding)) == RECIPE


def test_non_breaking_spaces_are_spaces_except_in_text(tmp_path):
    recipe = read(tmp_path, TEXT.replace(" ", "\u00a0"))
    assert (recipe.name, recipe.step) == ("Pain\u00a0doré", RECIPE.step)


def test_fahrenheit_is_converted_up_to_the_bound(tmp_path):
    assert read(tmp_path, TEXT.replace("oven_c = 200", "oven_f = 392")) == RECIPE
    assert read(tmp_path, TEXT.replace("oven_c = 200", "oven_f = 572")).step[1].oven_c == 300


OVEN, MASS = "oven_c = 200", "mass_kg = 0.8"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("format = 1", "", "format is missing; put format = 1 at the top"),
        ("format = 1", "format = true", "format is true but must be a whole number"),
        ("format = 1", "format = 2", "format 2 is newer"),
        (OVEN, "oven_c = 900", "oven_c in step 2 is 900 but must be a number from 30 to 300 °C."),
        (OVEN, "oven_f = 900", "oven_f in step 2 is 900 but must be a number from 86 to 572 °F."),
        (OVEN, "oven_c = 392", "if that is Fahrenheit, write oven_f = 392"),
        (OVEN, 'oven_c = "392 °F"', "write oven_f = 392"),
        (OVEN, "oven_c = 392 °F", "write oven_f = 392"),
        (OVEN, "oven_c = 200 °C", "the number alone"),
        (OVEN, 'oven_c = "200"', "without quotes"),
        (OVEN, OVEN + "\noven_f = 392", "oven_f in step 2 repeats oven_c"),
        (OVEN, OVEN + "\n" + OVEN, "already set"),
        (OVEN, "", "oven_c in step 2 is missing; give a number from 30 to 300 °C, or oven_f"),
        (OVEN, "ovn_f = 392", "(did you mean oven_f?); the keys here are do, oven_c, core_c and"),
        (OVEN, "oven_f = 150", "in step 2, core_c must be below oven_f."),
        (OVEN, OVEN + "\nfan = 1", "fan in step 2 is 1 but must be true or false"),
        ("core_c = 95", "core_c = 5", "from 30 to 100 °C"),
        (MASS, "mass_kg = true", "mass_kg in [food] is true but must be a number above 0 and at"),
        (MASS, "mass_kg = nan", "is nan but must be a number"),
        (MASS, "mass_kg = 2020-01-01", "is 2020-01-01 but must be a number"),
        (MASS, "mass_kg = 0x" + "f" * 5000, "is a huge number"),
        (MASS, "", "mass_kg in [food] (Mass before baking) is missing"),
        (MASS, MASS + "\npieces = 1.5", "a whole number from 1 to 99"),
        (MASS, MASS + "\nsize_m = [0.1, 2]", "item 2 of size_m in [food] is 2"),
        (MASS, "mass_kg = 0,8", "line 5: cannot read `mass_kg = 0,8`; use a decimal point"),
        (MASS, "mass_kg = 1,200", "write 1200 or 1.200"),
        (MASS, "mass_kg = " + "[" * 5000, "too deep"),
        ("[food]\n" + MASS, "", "food is missing; give a table headed [food] with mass_kg"),
        ("[[step]]", "[step]", "[[double brackets]]"),
        (TEXT[TEXT.index("[[") :], "[step]", "must be 1 or more tables headed [[step]]"),
        ('"bake"', '"Bak"', 'do in step 2 is "Bak" but must be "bake" or "preheat"; you may mean'),
        ('do = "bake"', "", 'do in step 2 is missing; give "bake" or "preheat"'),
        ('"bake"', "“bake”", "straight quotes"),
        ('"bake"', "bake", 'text needs quotes, as in do = "bake"'),
        ('"bake"', '"bake', "a quote at each end"),
        ('"Pain doré"', '""', "text in quotes of 1 to 40 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_names_the_file_the_key_and_what_is_allowed(tmp_path, old, new, expected):
    with pytest.raises(FornoError) as caught:
        read(tmp_path, TEXT.replace(old, new))
    message = str(caught.value)
    assert expected in message
    assert "loaf.toml" in message and "\n" not in message


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "is empty"),
        (b"# nothing\n", "is empty"),
        (b"PK\x03\x04\x14\x00\x06\x00", "not plain text"),
        (b"{\\rtf1 format = 1}", "not plain text"),
        (b"#" * (toml_syntax.MAX_BYTES + 1), "limit of 1 MB"),
        ('format = 1\nname = "Хлеб"'.encode("cp1251"), "line 2: .* unknown encoding"),
        (TEXT.encode() + b"# \xb0", "line 2: .* unknown encoding"),
    ],
    ids=["empty", "comment", "zip", "rtf", "huge", "cyrillic", "mixed"],
)
def test_other_kinds_of_file_are_refused(tmp_path, content, expected):
    with pytest.raises(FornoError, match=expected):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("gone.toml", "does not exist"), (".", "is a folder"), ("x" * 999, "cannot be read")],
    ids=["missing", "folder", "unreadable"],
)
def test_a_path_that_gives_no_file_is_refused(tmp_path, name, expected):
    with pytest.raises(FornoError, match=expected):
        toml_file.read(tmp_path / name, Recipe, 1)


@settings(derandomize=True, deadline=None, database=None)
@given(st.integers(0, len(TEXT)), st.integers(0, 12), st.text("[]{}\"'=.,#\n 19ef_", max_size=5))
def test_any_slip_gives_a_recipe_or_one_line(tmp_path_factory, at, cut, typed):
    try:
        recipe = read(tmp_path_factory.getbasetemp(), TEXT[:at] + typed + TEXT[at + cut :])
    except FornoError as error:
        assert "loaf.toml" in str(error) and "\n" not in str(error)
    else:
        assert 30 <= recipe.step[0].oven_c <= 300
