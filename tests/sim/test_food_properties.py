import csv

import pytest

from forno_sim.physics import food_properties as properties
from forno_sim.physics.food_properties import Composition
from support import shared

# Tosi's example 4.
BROTH = Composition(water=0.77, carbohydrate=0.19, protein=0.03, fat=0.002, ash=0.008)
BEEF = Composition(water=0.72, protein=0.21, fat=0.06, ash=0.01)


def test_the_worked_example():
    assert properties.density_kg_m3(BROTH, 25) == pytest.approx(1085, abs=0.5)
    assert properties.conductivity_w_mk(BROTH, 25) == pytest.approx(0.55, abs=0.002)
    assert properties.specific_heat_j_kgk(BROTH, 25) == pytest.approx(3594, abs=1)
    assert properties.mixed_diffusivity_m2_s(BROTH, 25) == pytest.approx(1.37e-7, abs=5e-10)
    assert properties.diffusivity_m2_s(BROTH, 25) == pytest.approx(1.41e-7, abs=5e-10)
    assert properties.volume_fractions(BROTH, 25)["water"] == pytest.approx(0.8398, abs=1e-4)


def test_the_same_broth_when_hot():
    assert properties.density_kg_m3(BROTH, 80) == pytest.approx(1063.1, rel=1e-3)
    assert properties.conductivity_w_mk(BROTH, 80) == pytest.approx(0.6076, rel=1e-3)
    assert properties.specific_heat_j_kgk(BROTH, 80) == pytest.approx(3630.7, rel=1e-3)


def test_the_misprints_for_fat_are_corrected():
    fat = Composition(fat=1)
    assert properties.conductivity_w_mk(fat, 25) == pytest.approx(0.1737, rel=1e-3)
    assert properties.mixed_diffusivity_m2_s(fat, 25) == pytest.approx(0.956e-7, rel=1e-3)


def test_ice():
    assert properties.mixed_diffusivity_m2_s(Composition(ice=1), 0) == pytest.approx(
        11.82e-7, rel=0.01
    )
    frozen = BEEF.at(-17, freezing_c=-1.7)
    assert frozen.ice == pytest.approx(0.9 * 0.72)
    assert frozen.at(5, freezing_c=-1.7).water == pytest.approx(0.72)
    assert properties.conductivity_w_mk(frozen, -17) > 3 * properties.conductivity_w_mk(BEEF, 5)


def test_enthalpy_holds_the_latent_heat_and_rises_by_the_specific_heat():
    water = Composition(water=1)
    assert properties.enthalpy_j_kg(water, 100, -1e-6) == pytest.approx(419.1e3, rel=2e-3)
    assert properties.enthalpy_j_kg(water, -20, -1e-6) == pytest.approx(-374.1e3, rel=3e-3)
    rise = properties.enthalpy_j_kg(BEEF, 61, -1.7) - properties.enthalpy_j_kg(BEEF, 59, -1.7)
    assert rise / 2 == pytest.approx(properties.specific_heat_j_kgk(BEEF, 60), rel=1e-5)


def test_porosity_runs_from_the_solid_to_the_gas():
    solid, half, gas = (properties.conductivity_w_mk(BROTH, 25, p) for p in (0, 0.5, 1))
    assert gas == pytest.approx(0.03)
    assert 2 / (1 / solid + 1 / gas) < half < (solid + gas) / 2
    assert properties.density_kg_m3(BROTH, 25, 0.75) == pytest.approx(1085 / 4, abs=0.2)


def test_properties_hold_their_end_values_out_of_range():
    assert properties.conductivity_w_mk(BEEF, 400) == properties.conductivity_w_mk(BEEF, 150)


@pytest.mark.parametrize("fractions", [{"water": 0.5}, {"water": 1.2, "fat": -0.2}])
def test_impossible_compositions_are_refused(fractions):
    with pytest.raises(ValueError, match="add up to 1"):
        Composition(**fractions)


def test_muscle_conducts_less_than_its_composition_says_by_as_much_as_the_docs_admit():
    with shared("reference/data/food-conductivity.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if "fibres" in row["food"]]
    excess_percent = {"across": [], "along": []}
    for row in rows:
        water = float(row["water_pct"]) / 100
        lean = Composition(water=water, protein=1 - water)
        ratio = properties.conductivity_w_mk(lean, float(row["T_min_C"])) / float(row["k_min_W_mK"])
        excess_percent[row["food"].split()[-2]].append(round(100 * (ratio - 1)))
    spans = {way: (min(each), max(each)) for way, each in excess_percent.items()}
    assert spans == {"across": (3, 21), "along": (13, 32)}
