"""A year that is unlike the rest, on histories in the numbers that known rates lead one to expect."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from fishstock_core.estimate import signed
from fishstock_core.methods.open.mixture import mixed
from fishstock_core.methods.open.open_counts import counts_of
from fishstock_core.methods.open.yearly_likelihood import Followed
from fishstock_core.methods.open.yearly_model import yearly_fit
from tests.methods.open.expected_years import expected_histories

DIE_OFF = (0.75, 0.75, 0.35, 0.75, 0.75)


def fit_of(survival, unusual_years=True, **stock):
    counts = counts_of(expected_histories(survival, **stock))
    tallies = counts.caught, counts.released, counts.died, counts.m_array, counts.intervals
    return yearly_fit(Followed(*tallies, np.zeros(1, dtype=int)), unusual_years=unusual_years)


@pytest.mark.parametrize(
    ("survival", "standing_out"),
    [
        (DIE_OFF, {2}),
        ((0.5, 0.9, 0.5, 0.5, 0.5), {1}),
        ((0.75, 0.3, 0.75, 0.75, 0.75, 0.35, 0.75, 0.75), {1, 5}),
        ((0.75,) * 5, set()),
        ((0.7, 0.75, 0.68, 0.73, 0.7), set()),
    ],
)
def test_each_unusual_year_and_no_other_stands_out_with_its_own_survival(survival, standing_out):
    fit = fit_of(survival, fish=12_000, recruits=3000)
    assert set(fit.standing_out()) == standing_out
    assert [rate.value for rate in fit.estimates.survival[:-2]] == pytest.approx(survival[:-1], abs=0.025)


def test_a_small_difference_does_not_stand_out_however_sure():
    fit = fit_of((0.9, 0.9, 0.78, 0.9, 0.9, 0.9), fish=200_000, recruits=20_000)
    assert fit.chance_unusual[2] > 0.9
    assert not fit.standing_out()


def test_the_fish_after_a_die_off_are_those_that_lived_and_the_recruits():
    estimates = fit_of(DIE_OFF).estimates
    assert estimates.abundance[3].value == pytest.approx(4000 * 0.35 + 1000, rel=0.05)
    assert estimates.recruits[2].value == pytest.approx(1000, rel=0.1)


def test_the_limits_hold_a_die_off_that_the_tags_only_hint_at():
    sparse = {"capture": 0.1, "fish": 2000, "recruits": 500}
    fit = fit_of(DIE_OFF, **sparse)
    assert fit.chance_unusual[2] < 0.5
    assert fit.estimates.survival[2].interval()[0] < 0.25


def test_the_limits_hold_a_die_off_that_version_1_1_0_missed():
    stock = {"capture": 0.1, "fish": 5000, "recruits": 1250}
    lowest_now, _ = fit_of(DIE_OFF, **stock).estimates.survival[2].interval()
    lowest_before, _ = fit_of(DIE_OFF, unusual_years=False, **stock).estimates.survival[2].interval()
    assert lowest_now < 0.35 < lowest_before


def test_the_screen_for_other_priors_does_not_underrate_a_refit():
    fit = fit_of((0.75, 0.3, 0.75, 0.75))
    change = fit.refitted(prior_scale=0.5).estimates.abundance[2].value / fit.estimates.abundance[2].value - 1
    assert 0 < change < 2 * (fit.rough_abundance(0.5)[2] - 1)


@pytest.mark.parametrize(("for_limits", "far_weight"), [(None, 0.1), (np.array([3.0, 3.0]), 0.5)])
def test_a_mixture_has_the_moments_and_quantiles_of_its_distribution(for_limits, far_weight):
    mixture = mixed([signed(0, 1), signed(-5, 4)], np.array([0.9, 0.1]), for_limits)

    def quantile(share):
        return brentq(
            lambda at: (1 - far_weight) * norm.cdf(at) + far_weight * norm.cdf(at, -5, 2) - share, -20, 20
        )

    assert (mixture.value, mixture.variance) == pytest.approx((-0.5, 0.9 + 0.4 + 0.09 * 25))
    assert mixture.interval() == pytest.approx((quantile(0.025), quantile(0.975)), abs=0.02)
