"""Any oven file that passes validation stays finite and conserves energy and water."""

from hypothesis import given, settings
from hypothesis import strategies as st

from forno_sim.load import Faces, Outline
from forno_sim.ovens import HouseholdOven, HouseholdSpec
from forno_sim.ovens.dry_block import DryBlock
from forno_sim.physics.air import vapour_mass_fraction
from forno_sim.physics.water import saturation_pa, vapour_enthalpy_j_kg
from forno_sim.plant import Drive


class DampBlock:
    """Trades water with the air by the Lewis analogy, and drips. `leak` spoils its books."""

    def __init__(self, size_m, emissivity, start_c, leak=0.0):
        length_m, width_m, height_m = size_m
        flat_m2, grey = length_m * width_m, Faces(*[emissivity] * 3)
        area_m2 = Faces(flat_m2, flat_m2, 2 * (length_m + width_m) * height_m)
        self.outline = Outline(*size_m, area_m2, grey, grey)
        self._capacity_j_k = 2e4 * sum(area_m2)
        self._t_c, self._water_kg, self._leak = start_c, 100.0, leak

    def step(self, dt_s, around):
        dry = DryBlock(self.outline, self._capacity_j_k, self._t_c)
        uptake = dry.step(dt_s, around)
        wet_c = min(self._t_c, 99)
        gap = vapour_mass_fraction(saturation_pa(wet_c)) - vapour_mass_fraction(around.vapour_pa)
        air_w_k = sum(
            a * h for a, h in zip(self.outline.area_m2, around.convection_w_m2k, strict=True)
        )
        vapour_kg = air_w_k / 1000 * gap * dt_s
        vapour_j, drip_kg = vapour_kg * vapour_enthalpy_j_kg(wet_c), max(-vapour_kg, 0) / 2
        drip_j = drip_kg * 4200 * wet_c
        self._t_c = dry.core_c() - (vapour_j + drip_j) * (1 + self._leak) / self._capacity_j_k
        self._water_kg -= (vapour_kg + drip_kg) * (1 + self._leak)
        return uptake._replace(
            vapour_kg=vapour_kg, vapour_j=vapour_j, drip_kg=drip_kg, drip_j=drip_j
        )

    def surface_c(self):
        return Faces(*[self._t_c] * 3)

    def core_c(self):
        return self._t_c

    probe_c = core_c

    def enthalpy_j(self):
        return self._capacity_j_k * self._t_c

    def water_kg(self):
        return self._water_kg


def between(low, high):
    numbers = st.integers if isinstance(low, int) else st.floats
    return st.sampled_from([low, high]) | numbers(low, high)


SHARE = between(0.0, 1.0)
SPECS = st.builds(
    HouseholdSpec,
    **{
        name: between(field.metadata[0].ge, field.metadata[1].le)
        for name, field in HouseholdSpec.model_fields.items()
        if name != "kind"
    },
)
SPELLS = st.tuples(
    st.builds(Drive, top=SHARE, bottom=SHARE, fan=SHARE),
    st.booleans(),
    st.booleans(),
    between(0.01, 90.0),
)


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(
    spec=SPECS,
    fill=st.tuples(*[between(0.1, 0.999)] * 3),
    emissivity=SHARE,
    start_c=between(-18.0, 90.0),
    spells=st.lists(SPELLS, min_size=2, max_size=6),
)
def test_energy_and_water_balance(spec, fill, emissivity, start_c, spells):
    room_m = (spec.depth_m, spec.width_m, spec.height_m)
    size_m = [share * (side_m - 0.01) for share, side_m in zip(fill, room_m, strict=True)]
    oven = HouseholdOven(spec, DampBlock(size_m, emissivity, start_c))
    for drive, is_shut, is_out, seconds in spells:
        oven.set_door(not is_shut)
        oven.set_food(not is_out)
        oven.step(seconds, drive)
        assert all(-30 < t_c < 2500 for t_c in oven.nodes_c().values())
        assert abs(oven.energy_residual()) < 1e-3
        assert abs(oven.water_residual()) < 1e-3


def test_the_ledgers_notice_a_load_that_cheats():
    oven = HouseholdOven(HouseholdSpec(), DampBlock((0.3, 0.2, 0.1), 0.9, 80, leak=0.02))
    oven.set_food(True)
    oven.step(300, Drive(bottom=1))
    assert oven.energy_residual() < -1e-3
    assert oven.water_residual() < -1e-3
