import pytest
from hypothesis import given
from hypothesis import strategies as st

from bench import MODEL
from forno_board.control import Controller
from forno_board.oven.model import PARAMETERS, OvenModel, OvenState
from forno_board.oven.observer import Observer

models = st.fixed_dictionaries({key: st.floats(*bounds) for key, bounds in PARAMETERS.items()})


def test_the_model_conserves_energy():
    model, state = OvenModel(1000, 800, MODEL), OvenState(20)
    lost_j = 0
    for _ in range(300):
        loss_w_k = model.conductance_w_k(state.wall_c)
        model.step(state, 2, 1, 0.5, 0)
        lost_j += 2 * loss_w_k * (state.wall_c - 20)
    held_j = 400 * (state.air_c - 20) + 5000 * (state.wall_c - 20)
    held_j += state.top_j + state.bottom_j
    assert held_j + lost_j == pytest.approx(600 * 1400)


@given(models)
def test_the_observer_settles_on_the_probe_for_any_model_that_the_board_accepts(fitted):
    observer = Observer(OvenModel(1000, 1000, fitted), 100)
    for _ in range(3000):
        observer.update(1, [0.0, 0.0, 0.0], 100)
    assert observer.state.probe_c == pytest.approx(100, abs=30)
    assert 0 <= Controller(observer.model, 1, 1, 0).duty(observer.state, 100) <= 1


def test_a_load_that_the_model_was_not_told_of_is_found_and_leaves_no_offset():
    model, oven = OvenModel(1000, 1000, MODEL), OvenState(20)
    oven.load_w = 300
    observer, controller = Observer(model, 20), Controller(model, 1, 1, 0)
    peak_c = 0
    for _ in range(3000):
        duty = controller.duty(observer.state, 180)
        model.step(oven, 1, duty, duty, 0)
        observer.update(1, [duty, duty, 0], oven.probe_c)
        peak_c = max(peak_c, oven.air_c)
    assert observer.state.load_w == pytest.approx(300, abs=5)
    assert oven.air_c == pytest.approx(180, abs=0.05)
    assert peak_c < 180.5


def test_heat_stored_in_the_elements_counts_before_it_arrives():
    controller, state = Controller(OvenModel(3000, 3000, MODEL), 1, 1, 0), OvenState(175)
    assert controller.duty(state, 180) > 0
    state.top_j = state.bottom_j = 200_000
    assert controller.duty(state, 180) == 0
