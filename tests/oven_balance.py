"""The property that any oven which passes validation stays finite and keeps its books."""

from hypothesis import given, reject, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from forno_sim.experiments.dry_block import DryBlock
from forno_sim.load import Faces, Outline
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
SPELLS = st.tuples(
    st.builds(Drive, *[SHARE] * len(Drive._fields)),
    st.booleans(),
    st.booleans(),
    between(0.01, 90.0),
)


@st.composite
def specs(draw, model):
    """Every bounded number is drawn from its whole range, and every other key from its type."""
    keys = {}
    for name, field in model.model_fields.items():
        if len(field.metadata) == 2:
            keys[name] = draw(between(field.metadata[0].ge, field.metadata[1].le))
        else:
            keys[name] = draw(st.from_type(field.annotation))
    try:
        return model(**keys)
    except ValidationError:
        reject()


def check_balance(model, oven_class):
    @settings(max_examples=60)
    @given(
        spec=specs(model),
        fill=st.tuples(*[between(0.1, 0.999)] * 3),
        emissivity=SHARE,
        start_c=between(-18.0, 90.0),
        spells=st.lists(SPELLS, min_size=2, max_size=6),
    )
    def check(spec, fill, emissivity, start_c, spells):
        room_m = (spec.depth_m, spec.width_m, spec.height_m)
        size_m = [share * (side_m - 0.01) for share, side_m in zip(fill, room_m, strict=True)]
        oven = oven_class(spec, DampBlock(size_m, emissivity, start_c))
        for drive, is_shut, is_out, seconds in spells:
            oven.set_door(not is_shut)
            oven.set_food(not is_out)
            oven.step(seconds, drive)
            assert all(-30 < t_c < 2500 for t_c in oven.nodes_c().values())
            assert abs(oven.energy_residual()) < 1e-3
            assert abs(oven.water_residual()) < 1e-3

    check()
