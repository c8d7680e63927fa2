import json

import pytest

from forno_board.food import memory


def bake(entry, true_s, model_s=lambda now_s: 1000 + 0.2 * now_s):
    """Returns the forecast finishes, and what the bake taught."""
    experience = memory.Experience(entry)
    said = [experience.correct(t, model_s(t), 0.15, 0.02) for t in range(0, true_s, 15)]
    return said, experience.after(true_s)


def test_a_repeated_error_is_learned_and_the_interval_tightens():
    first, entry = bake(None, 1250)
    second, entry = bake(entry, 1250)
    third, entry = bake(entry, 1250)
    assert first[10] == (1030, 0.15)
    assert [finish_s for finish_s, _ in second] == pytest.approx([1250] * len(second), rel=0.01)
    assert third[10][1] < second[10][1] < first[10][1] / 2
    assert entry["bakes"] == 3


def test_a_bake_unlike_the_others_is_followed_all_the_same():
    _, entry = bake(None, 1000, lambda _: 1000)
    said, _ = bake(entry, 1600, lambda now_s: min(1600, 1000 + now_s))
    assert said[60][0] == pytest.approx(1600, rel=0.03)


def test_a_bake_cut_short_teaches_nothing():
    assert bake(None, 500)[1] is None


def test_the_file_is_bounded_and_drops_the_recipe_longest_unbaked():
    stored, entry = None, bake(None, 1250)[1]
    for key in ["daily", *map(str, range(10)), "daily", *map(str, range(10, 20))]:
        stored = memory.keep(stored, key, dict(entry))
    assert len(json.loads(stored)["recipes"]) == memory.MAX_RECIPES and len(stored) < 3000
    assert memory.recall(stored, "daily")["errors"] == entry["errors"]
    assert memory.recall(stored, "0") is None


def test_format_1_opens():
    errors = ",".join(["100"] * 16)
    stored = f'{{"format":1,"recipes":[{{"key":"k","bakes":2,"errors":[{errors}]}}]}}'.encode()
    said, _ = bake(memory.recall(stored, "k"), 1105, lambda _: 1000)
    assert said[0][0] == pytest.approx(1105, rel=0.005)


@pytest.mark.parametrize(
    "stored",
    [b"", b"\xff", b"[]", b'{"format":2}', b'{"format":1,"recipes":[{"key":"k","bakes":1}]}'],
)
def test_a_damaged_or_later_file_is_refused(stored):
    with pytest.raises(ValueError):
        memory.recall(stored, "k")
