from dataclasses import replace

import numpy as np
import pytest

from forno_sim.physics.empty_chamber import StirredChamber, heat_up

CHAMBER = StirredChamber(1, 0.75, 0.9, 0.9, 6908, 1.7, 1.0, 1.0)


def test_without_losses_everything_reaches_the_sides():
    sealed = replace(CHAMBER, ceiling_loss_w_m2k=0, floor_loss_w_m2k=0)
    assert np.array(heat_up(sealed, lambda _: 200, 20, 6000))[:, -1] == pytest.approx(200, abs=0.1)


def test_a_late_pulse_on_the_sides_is_not_missed():
    run = heat_up(CHAMBER, lambda time_s: 200 if 3000 < time_s < 3100 else 20, 20, 6000)
    assert run.air_c[2999] == pytest.approx(20)
    assert run.air_c[3100] > 80


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="air_speed_m_s"):
        replace(CHAMBER, air_speed_m_s=-1)
    with pytest.raises(ValueError, match="duration"):
        heat_up(CHAMBER, lambda _: 200, 20, 0)
