import numpy as np
import pytest

from forno_sim.experiments.dry_block import concrete_tray
from forno_sim.ovens.enclosure import GRILL, ROOF, Enclosure, place
from forno_sim.physics.box_radiation import GreyBox, network_gains_w, pairwise_gains_w
from forno_sim.physics.radiation import (
    Surface,
    black_body_w_m2,
    exchange_areas_m2,
    gebhart_factors,
    irradiation_map,
    net_gains_w,
    pair_exchange_w,
    radiative_w_m2k,
)

CUBE = ((0, 0.5), (0, 0.5), (0, 0.5))
TRAY = concrete_tray(100).outline


def around_tray(grill_m2):
    geometry = Enclosure(CUBE, grill_m2, (TRAY, place(TRAY, CUBE, 0.5)))
    return geometry.exchange([0.98] * 6 + [0.85], range(7), 7)


def test_black_body_and_its_linearised_form():
    assert black_body_w_m2(726.85) == pytest.approx(56_704, rel=1e-4)
    exact = 0.8 * (black_body_w_m2(200) - black_body_w_m2(20))
    assert radiative_w_m2k(0.8, 200, 20) * 180 == pytest.approx(exact)


def test_the_network_gives_the_two_surface_formula():
    """Malheiros (2013), eq. 3.2, which is exact for one body inside another."""
    area, emissivity = np.array([1.0, 4.0]), np.array([0.6, 0.3])
    irradiation = irradiation_map(np.array([[0, 1], [0.25, 0.75]]), emissivity)
    exchange = exchange_areas_m2(area, emissivity, irradiation)
    expected = 1 / (0.4 / 0.6 + 1 + 0.7 / (0.3 * 4))
    assert (exchange[0, 1], exchange[1, 0]) == pytest.approx((expected, expected))
    assert irradiation.sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize(
    ("walls_c", "expected_w"),
    [
        ([200] * 6, (107.09, 83.99, 2 * 16.80 + 2 * 9.60)),
        ([200, 200, 160, 200, 230, 190], (93.02, 99.25, 2 * 16.41 + 5.43 + 9.65)),
    ],
)
def test_heat_into_a_tray_matches_a_twelve_surface_solution(walls_c, expected_w):
    exchange, own = around_tray(grill_m2=0), black_body_w_m2(100)
    arriving = exchange.from_nodes @ [black_body_w_m2(t) for t in [*walls_c, 0]]
    arriving += exchange.from_load.sum(axis=1) * own
    taken_w = np.multiply(TRAY.area_m2, TRAY.emissivity) * (arriving - own)
    assert taken_w == pytest.approx(expected_w, rel=0.003)


def test_the_grill_shines_on_the_top_of_the_food():
    top, bottom, _ = around_tray(grill_m2=0.04).from_nodes[:, GRILL]
    assert top > 50 * bottom


def test_half_of_the_grill_faces_the_roof():
    to_walls_m2 = Enclosure(CUBE, 0.04).exchange([1.0] * 7, range(7), 7).between_m2[GRILL]
    assert to_walls_m2.sum() == pytest.approx(0.04, rel=0.05)
    assert to_walls_m2[ROOF] / to_walls_m2.sum() == pytest.approx(0.5)


def test_the_pairwise_form_is_exact_for_two_surfaces_and_has_no_direction():
    inner, outer = Surface(1, 0.6, 300), Surface(4, 0.3, 40)
    gains_w = net_gains_w([1, 4], [[0, 1], [0.25, 0.75]], [0.6, 0.3], [300, 40])
    assert pair_exchange_w(inner, outer, 1) == pytest.approx(gains_w[1])
    assert pair_exchange_w(outer, inner, 0.25) == pytest.approx(gains_w[0])


def test_a_mirror_or_a_hidden_surface_exchanges_nothing():
    assert pair_exchange_w(Surface(1, 0, 300), Surface(1, 1, 20), 0.5) == 0
    assert pair_exchange_w(Surface(1, 1, 300), Surface(1, 1, 20), 0) == 0


def test_for_black_surfaces_the_published_form_errs_only_on_the_sides():
    body = GreyBox(((0.1, 0.3), (0.1, 0.4), (0.1, 0.2)), [1] * 6, [50] * 6)
    cavity = GreyBox(CUBE, [1] * 6, [200, 210, 150, 190, 260, 180])
    pairwise_w, network_w = pairwise_gains_w(body, cavity), network_gains_w(body, cavity)
    assert pairwise_w[4:] == pytest.approx(network_w[4:6])
    assert all(pairwise_w[:4] < network_w[:4])


@pytest.mark.parametrize(
    ("emissivities", "cause"),
    [([0, 0], "not all be 0"), ([0.5, 1.2], "from 0 to 1"), ([0.5] * 3, "3 emissivities")],
)
def test_impossible_enclosures_are_refused(emissivities, cause):
    with pytest.raises(ValueError, match=cause):
        gebhart_factors([[0, 1], [1, 0]], emissivities)
