"""How far the richer closed models move the simple estimate, in cases worked by hand."""

import math

import numpy as np
import pytest

from fishstock_core.estimate import Estimate
from fishstock_core.methods.closed.closed_average import ClosedAverage
from fishstock_core.methods.closed.closed_likelihood import response_to_capture
from fishstock_core.methods.closed.departures import SimpleFirst, corrected

SEEN = 400
MTH = "Mth (logit-normal)"


def fish(value, cv):
    return Estimate(value, (cv * value) ** 2, floor=SEEN)


def beside_mt(name, value, cv, lead, response=None, **more):
    """Mt gives 1,000 fish with a CV of 10%, and another model has an AIC that is `lead` less."""
    candidates = {"Mt": (fish(1000, 0.1), 100.0), name: (fish(value, cv), 100.0 - lead)}
    responses = {} if response is None else {name: response}
    return SimpleFirst(fish(1000, 0.1), ClosedAverage(candidates, SEEN), responses, **more)


def severities(weighed):
    return [caution.severity for caution in weighed.abundance.cautions]


def test_on_two_occasions_the_correction_is_chapmans():
    # 100 marked, 80 examined, 19 recaptured: Petersen's 100 × 80 / 19, and Chapman's 101 × 81 / 20 - 1.
    assert corrected(Estimate(8000 / 19, 1.0, floor=161), 19).value == pytest.approx(408.05)


def test_a_model_that_fits_worse_widens_the_interval_but_leaves_the_estimate_and_its_se():
    weighed = beside_mt(MTH, 1800, 0.3, lead=-1.5)
    assert (weighed.abundance.value, weighed.abundance.se) == pytest.approx((1000, 100))
    assert weighed.abundance.interval()[1] > 1800
    assert not severities(weighed)


def test_a_move_of_under_half_an_se_is_not_made():
    assert beside_mt(MTH, 1100, 0.12, lead=0.5).value == 1000


def test_a_departure_is_followed_by_its_weight_and_its_precision():
    # With the rebate of 1 the lead is 10. The weight is 1 - e^-5.
    # The share is 10 × 0.06² / (10 × 0.06² + 0.2² - 0.1²) = 6 / 11.
    weighed = beside_mt(MTH, 1500, 0.2, lead=9)
    assert weighed.value == pytest.approx(1000 * 1.5 ** ((1 - math.exp(-5)) * 6 / 11))
    assert weighed.abundance.cv > 0.15
    assert beside_mt(MTH, 1500, 0.2, lead=9, prior_scale=2).value > 1.1 * weighed.value


def test_a_model_that_cannot_say_how_many_fish_there_are_moves_the_estimate_little():
    weighed = beside_mt(MTH, 3500, 0.7, lead=5)
    assert weighed.value < 1100
    assert weighed.abundance.interval()[1] < 3000
    assert severities(weighed) == ["note"]
    assert severities(beside_mt(MTH, 3500, 0.7, lead=7)) == ["warning"]


def test_overwhelming_evidence_is_followed_all_the_way():
    assert beside_mt(MTH, 1500, 0.15, lead=5000).value == pytest.approx(1500, rel=0.005)


def test_a_response_too_large_to_believe_needs_more_evidence():
    assert beside_mt("Mb", 600, 0.1, lead=4, response=-0.6).value < 650
    assert beside_mt("Mb", 600, 0.1, lead=4, response=-3).value == 1000
    assert beside_mt("Mtb", 600, 0.1, lead=4, response=-1.5).value == 1000


def test_a_curve_of_length_counts_only_if_it_fits_clearly_better_than_none():
    def with_lead(lead):
        return beside_mt("M0", 1000, 0.1, -20, without_length=(fish(800, 0.1), 100.0 + lead)).value

    assert with_lead(1.9) == 1000
    assert with_lead(40) == pytest.approx(1250, rel=0.001)


def test_the_response_from_totals():
    # Of 400 fish, half of the unmarked are caught each time, and a tenth of the marked.
    caught, recaptured = np.array([200, 120, 80]), np.array([0, 20, 30])
    assert response_to_capture(caught, recaptured, 400) == pytest.approx(math.log(1 / 9))
