import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forno_sim.physics.radiation import gebhart_factors
from forno_sim.physics.view_factors import parallel_rectangles
from forno_sim.physics.view_factors_2d import (
    body_in_chamber,
    crossed_strings,
    empty_chamber,
    parallel_strips,
)
from support import shared

SHARE = st.floats(0.01, 0.99)


def test_strips_agree_with_crossed_strings_and_with_long_rectangles():
    factor, long = parallel_strips(0.2, 0.6, 0.3), (0, 1000)
    assert crossed_strings(((-0.1, 0), (0.1, 0)), ((0.3, 0.3), (-0.3, 0.3))) == pytest.approx(
        factor
    )
    in_3d = parallel_rectangles((-0.1, 0.1), long, (-0.3, 0.3), long, 0.3)
    assert in_3d == pytest.approx(factor, rel=1e-3)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.floats(0.1, 10), SHARE, SHARE, st.lists(SHARE, min_size=8, max_size=8))
def test_any_body_in_any_chamber_is_closed_and_reciprocal(width_m, tall, wide, emissivities):
    factors = body_in_chamber(1, width_m, tall, wide * width_m)
    lengths_m = np.array([tall, wide * width_m] * 2 + [1, width_m] * 2)
    absorbed = gebhart_factors(factors, emissivities)
    for matrix, weights in ((factors, lengths_m), (absorbed, lengths_m * emissivities)):
        assert matrix.min() >= 0
        assert matrix.sum(axis=1) == pytest.approx(1)
        assert weights[:, None] * matrix == pytest.approx(weights * matrix.T)


def test_a_vanishing_body_leaves_the_empty_chamber():
    walls = body_in_chamber(0.4, 0.9, 1e-7, 1e-7)[4:, 4:]
    assert walls == pytest.approx(empty_chamber(0.4, 0.9), abs=1e-6)


def test_impossible_shapes_are_refused():
    with pytest.raises(ValueError, match="does not fit"):
        body_in_chamber(1, 0.75, 0.08, 0.75)
    with pytest.raises(ValueError, match="width_m"):
        empty_chamber(1, 0)


def printed(case):
    with shared("reference/data/thermosyphon-radiation-matrices.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["case"] == case]
    size = int(rows[-1]["i"])
    return [np.reshape([float(r[f"{m}_printed"]) for r in rows], (size, size)) for m in "FG"]


def test_every_printed_entry_for_the_loaf():
    factors, absorbed = printed("prototype_bread")
    ours = body_in_chamber(1, 0.75, 0.08, 0.12)
    assert ours == pytest.approx(factors, abs=2e-4)
    assert gebhart_factors(ours, [0.95] * 4 + [0.22] * 4) == pytest.approx(absorbed, abs=3e-4)


def test_every_printed_entry_for_the_tin():
    factors, absorbed = printed("hasatani")
    assert gebhart_factors(factors, [0.2, 0.95] + [0.2] * 6) == pytest.approx(absorbed, abs=1e-3)
