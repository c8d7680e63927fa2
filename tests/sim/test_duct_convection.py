import pytest

from forno_sim.physics import duct_convection as duct


def test_a_square_duct_has_its_side_for_a_diameter():
    assert duct.hydraulic_diameter_m(0.2**2, 4 * 0.2) == pytest.approx(0.2)


@pytest.mark.parametrize("reynolds", [2100, 1e4])
def test_the_transition_meets_both_regimes(reynolds):
    below, above = (duct.tube_nusselt(reynolds + step, 3, 20) for step in (-0.01, 0.01))
    assert below == pytest.approx(above, rel=1e-4)


def test_a_long_or_still_tube_is_developed_and_a_short_one_does_better():
    developed = duct.developed_nusselt(500, 1, 100, uniform_flux=False)
    assert duct.tube_nusselt(500, 1, 100) == duct.tube_nusselt(0, 1, 100) == developed
    assert duct.tube_nusselt(500, 1, 5) > 2 * developed


def test_a_duct_may_lie_either_way_up():
    flat, tall = (
        duct.developed_nusselt(100, 1, 100, uniform_flux=True, side_ratio=r) for r in (4, 0.25)
    )
    assert flat == tall


def test_impossible_ducts_are_refused():
    with pytest.raises(ValueError, match="Re of 0 or more"):
        duct.tube_nusselt(-1, 0.7, 10)
    with pytest.raises(ValueError, match="ratio of a duct's sides"):
        duct.developed_nusselt(100, 1, 100, uniform_flux=True, side_ratio=0)
