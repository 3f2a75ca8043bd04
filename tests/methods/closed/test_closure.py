"""The test of closure that allows for differences between fish and between occasions."""

import numpy as np
import pytest

from benchmarks.seasons import season
from fishstock_core.methods.closed.closed_models import checked_histories
from fishstock_core.methods.closed.closure import closure_given_catchability


def share_rejected(runs, **effects):
    studies = (season(np.random.default_rng(seed), **effects).caught for seed in range(2000, 2000 + runs))
    seen = (caught[caught.any(axis=1)] for caught in studies)
    return np.mean([closure_given_catchability(fish, np.ones(len(fish))).p < 0.05 for fish in seen])


@pytest.mark.parametrize(
    "effects",
    [
        {},
        {"time": (0.4, 0.8), "differences": (0.8, 1.4)},
        {"selectivity": (0.6, 1.0), "last_effort": (0.2, 0.4)},
    ],
)
def test_a_closed_population_is_rejected_about_one_time_in_twenty(effects):
    assert 0.02 <= share_rejected(300, **effects) <= 0.085


@pytest.mark.parametrize("change", ["deaths", "arrivals"])
def test_fish_that_leave_or_enter_are_noticed_even_if_they_differ(change):
    assert share_rejected(30, fish=(1500, 2000), differences=(0.5, 1.0), **{change: (0.5, 0.6)}) > 0.8


def test_occasions_past_twelve_are_pooled():
    assert share_rejected(3, occasions=(30, 30), recaptures=(800, 900), deaths=(0.7, 0.8)) == 1


def test_three_occasions_by_hand():
    # By symmetry the first and last occasions are alike. With x fish expected in 110 and in 011, the margins
    # leave 100 - 2x in 101, 140 - 2x in 010 and 20 + x in 100; and 110 : 101 = 010 : 001 gives x.
    histories = {"100": 60, "010": 60, "001": 60, "110": 40, "011": 40, "101": 20, "111": 10}
    x = next(root for root in np.roots([3, -500, 14_000]) if root < 50)
    # The score of the one contrast that is tested; 101 falls short by 80 - 2x.
    variance = 1 / (2 / x + 4 / (100 - 2 * x) + 4 / (140 - 2 * x) + 2 / (20 + x))
    assert closure_given_catchability(*checked_histories(histories)).statistic == pytest.approx(
        (40 - x) ** 2 / variance, rel=1e-3
    )
    assert closure_given_catchability(*checked_histories(histories | {"101": 60})).p == 1


def test_two_occasions_or_no_recaptures_say_nothing():
    assert closure_given_catchability(*checked_histories({"10": 9, "01": 9, "11": 4})) is None
    assert closure_given_catchability(*checked_histories({"100": 9, "010": 9, "001": 4})) is None
