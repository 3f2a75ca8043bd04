"""Open models on expected counts, where the estimates must be the truth."""

from itertools import product

import numpy as np
import pytest

import fishstock_core as fs
from fishstock_core.estimate import Estimate, share
from fishstock_core.methods.fitting.model_average import akaike_weights, averaged
from fishstock_core.methods.open import tag_retention
from fishstock_core.methods.open.model_ranking import closure_test, popan_table, survival_table
from fishstock_core.methods.open.open_counts import counts_of
from fishstock_core.methods.open.yearly_likelihood import Followed
from fishstock_core.methods.open.yearly_model import yearly_model


def expected(total, entry, survival, capture, intervals):
    """Every way of entering, leaving and being caught, written out."""
    k, fish = len(entry), {}
    lives = survival ** np.array(intervals)
    for first, last in ((i, j) for i in range(k) for j in range(i, k)):
        stay = entry[first] * lives[first:last].prod() * (1 - lives[last] if last < k - 1 else 1)
        for caught in product((0, 1), repeat=last - first + 1):
            history = "0" * first + "".join(map(str, caught)) + "0" * (k - 1 - last)
            fish[history] = fish.get(history, 0) + total * stay * np.prod(
                [capture if seen else 1 - capture for seen in caught]
            )
    return {history: round(n) for history, n in fish.items() if "1" in history}


STEPS = (1, 2, 0.5, 1)
RUN = expected(100_000, (0.3, 0.3, 0.2, 0.1, 0.1), 0.7, 0.3, STEPS)


def test_unequal_intervals():
    model = fs.cormack_jolly_seber(RUN, intervals=STEPS)
    assert (model.survival[0].value, model.capture[0].value) == pytest.approx((0.7, 0.3), abs=0.001)
    run = fs.popan(RUN, intervals=STEPS)
    assert [run.total.value, *(n.value for n in run.abundance[:2])] == pytest.approx(
        [100_000, 30_000, 51_000], rel=0.003
    )
    came_and_went = [b * t * -np.log(0.7) / (1 - 0.7**t) for b, t in zip((0.3, 0.2, 0.1, 0.1), STEPS)]
    assert run.gross_total.value == pytest.approx(100_000 * (0.3 + sum(came_and_went)), rel=0.003)


def test_fish_not_released_are_not_deaths_in_the_wild():
    groups = {"A": RUN, "B": RUN | {"10000": -RUN["10000"]}}
    model = fs.cormack_jolly_seber(groups, "group*time", intervals=STEPS)
    assert model.survival[0].value == pytest.approx(0.7, abs=0.05)
    assert (model.survival[4].value > 0.99, model.survival[4].cautions[0].kind) == (True, "at_bound")


def test_the_tables_average_to_the_truth_and_closure_is_tested():
    counts = counts_of(RUN, STEPS)
    assert survival_table(counts, 1.0).models[0].forms == ("constant", "constant")
    assert popan_table(counts, 1.0).total().value == pytest.approx(100_000, rel=0.005)
    plain, inflated = (survival_table(counts, c).average("survival")[1].se for c in (1.0, 4.0))
    assert inflated == pytest.approx(2 * plain, rel=0.02)
    assert closure_test(counts)[1] < 0.001
    assert closure_test(counts_of(expected(2000, (1, 0, 0, 0), 1.0, 0.3, (1, 1, 1))))[1] > 0.3


def test_a_closed_estimate_gives_the_last_survival_by_hand():
    caught, again = np.array([[10_000.0, 2500]]), np.array([[[0, 1500.0], [0, 0]]])
    fish = Followed(caught, caught, 0 * caught, again, np.ones(1), np.zeros(1, dtype=int))
    # A quarter of the second year's fish were caught, so the 1,500 tags stand for 6,000.
    assert yearly_model(fish, last=Estimate(10_000, 100**2)).survival[0].value == pytest.approx(
        0.6, abs=0.003
    )
    assert yearly_model(fish).survival[0] is None


def test_averaging_by_hand():
    weights = akaike_weights([10, 10 + 2 * np.log(3)])
    average = averaged([share(0.4, 0.01), share(0.8, 0.01)], weights)
    assert (average.value, average.variance) == pytest.approx((0.5, 0.01 + 0.75 * 0.01 + 0.25 * 0.09))
    assert averaged([share(0.4, 0.01), None], weights) is None


def test_tag_retention_by_hand():
    assert tag_retention.from_years_at_large(
        *np.array([[1, 2], [100, 100], [10, 19]])
    ).value == pytest.approx(0.9)
    assert tag_retention.from_returns(np.repeat([1.0, 2.0], [90, 81]), 29).value == pytest.approx(0.9)


@pytest.mark.parametrize(
    "arguments",
    [({},), ({"10": 4, "11": 2},), ({"100": 4, "010": 2},), (RUN, "weekly"), (RUN, "time", "time", [1, 1])],
)
def test_bad_input_is_refused(arguments):
    with pytest.raises(fs.InputError):
        fs.cormack_jolly_seber(*arguments)
