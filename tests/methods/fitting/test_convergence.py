"""Every kind of fit passes the one convergence check, and is refused if its search is cut short."""

from types import SimpleNamespace

import numpy as np
import pytest

import fishstock_core as fs
from fishstock_core.assessment import Assessment
from fishstock_core.errors import NoResult
from fishstock_core.methods.closed import closed_likelihood
from fishstock_core.methods.closed.closed_models import checked_histories
from fishstock_core.methods.closed.heterogeneity import Form, closed_counts, fit_closed
from fishstock_core.methods.fishery import stock_model
from fishstock_core.methods.fishery.stock_model import fit as fit_stock_afresh
from fishstock_core.methods.fitting import ensemble, likelihood
from fishstock_core.methods.fitting.convergence import NotConverged, check_converged, newton_step
from fishstock_core.methods.life_history import growth, maturity
from fishstock_core.methods.open import tag_retention
from fishstock_core.methods.open.open_counts import counts_of
from fishstock_core.methods.open.yearly_likelihood import Followed
from fishstock_core.methods.open.yearly_model import yearly_model
from fishstock_core.methods.two_event.capture_model import Tallies, capture_model
from fishstock_core.methods.two_event.capture_terms import Factor, design_of
from fishstock_ui.bundle import open_example

HISTORIES = {"100": 90, "010": 60, "001": 50, "110": 25, "101": 15, "011": 20, "111": 8}
AGES = np.arange(1.0, 9)
LENGTHS = np.array([110.0, 185, 250, 288, 322, 340, 361, 368])


def fit_capture_model():
    tallies = Tallies(np.array([[[40.0]], [[5]]]), np.array([[100.0], [200]]), np.array([[100.0], [90]]))
    return capture_model(
        tallies, design_of(np.zeros((2, 0)), [Factor("sex", np.arange(2), "FM")], [], fish_move=False)
    )


def fit_yearly_model():
    counts = counts_of(HISTORIES)
    one_group = np.zeros(1, dtype=int)
    return yearly_model(
        Followed(counts.caught, counts.released, counts.died, counts.m_array, counts.intervals, one_group)
    )


def stop_a_third_of_the_way(function, bounds, **options):
    """In place of `minimize_scalar`."""
    position = (2 * bounds[0] + bounds[1]) / 3
    return SimpleNamespace(x=position, fun=function(position))


ONE_SCORING_STEP = likelihood, "_MOST_STEPS", 1
GROWTH_SEARCH_STOPS = growth, "minimize_scalar", stop_a_third_of_the_way
CLOSED_SEARCH_STOPS = closed_likelihood, "minimize_scalar", stop_a_third_of_the_way
ROOT_SEARCH_STOPS = tag_retention, "brentq", lambda function, low, high: (low + high) / 2
FITS = {
    "capture model": (fit_capture_model, ONE_SCORING_STEP),
    "heterogeneity": (
        lambda: fit_closed(closed_counts(*checked_histories(HISTORIES)), Form()),
        ONE_SCORING_STEP,
    ),
    "Cormack-Jolly-Seber": (lambda: fs.cormack_jolly_seber(HISTORIES), ONE_SCORING_STEP),
    "POPAN": (lambda: fs.popan(HISTORIES), ONE_SCORING_STEP),
    "yearly model": (fit_yearly_model, ONE_SCORING_STEP),
    "removal": (lambda: fs.removal([100, 60, 35]), CLOSED_SEARCH_STOPS),
    "maturity": (
        lambda: maturity.probit(AGES, np.full(8, 20.0), np.array([0.0, 0, 3, 9, 12, 19, 20, 20])),
        (maturity, "_MOST_STEPS", 1),
    ),
    "growth from ages": (lambda: growth.von_bertalanffy(AGES, LENGTHS), GROWTH_SEARCH_STOPS),
    "growth from tags": (lambda: growth.fabens(LENGTHS[:-1], LENGTHS[1:], np.ones(7)), GROWTH_SEARCH_STOPS),
    "tags shed": (
        lambda: tag_retention.from_years_at_large(*np.array([[1, 2], [100, 100], [10, 19]])),
        ROOT_SEARCH_STOPS,
    ),
    "tags returned": (lambda: tag_retention.from_returns(np.ones(90), 10), ROOT_SEARCH_STOPS),
}


def test_the_step_left_is_measured_in_standard_errors():
    # The SEs are 0.5 and 2, and the maximum is 3 of the one and 4 of the other away.
    step = newton_step(np.array([6.0, 2.0]), np.diag([4.0, 0.25]))
    assert (*step.change, step.length) == pytest.approx((1.5, 8, 5))
    check_converged(newton_step(0.0029, 1.0))
    with pytest.raises(NotConverged, match="The curve's fit did not converge"):
        check_converged(newton_step(0.0031, 1.0), "The curve")


@pytest.mark.parametrize("information", [np.diag([1.0, -1.0]), np.ones((2, 2)), np.diag([1.0, np.nan])])
def test_a_level_point_that_is_no_maximum_is_refused(information):
    with pytest.raises(NotConverged):
        check_converged(newton_step(np.zeros(2), information))


def test_the_search_finds_the_maximum_of_a_binomial():
    def binomial(logit):
        p = 1 / (1 + np.exp(-logit))
        log_likelihood = float(30 * logit[0] - 100 * np.log1p(np.exp(logit[0])))
        return log_likelihood, lambda: (30 - 100 * p, np.diag(100 * p * (1 - p)))

    maximum = likelihood.maximise(binomial, np.array([6.0]), np.zeros(1))
    assert (maximum.coefficients[0], maximum.covariance[0, 0]) == pytest.approx(
        (np.log(3 / 7), 1 / 21), abs=1e-3
    )


@pytest.mark.parametrize("information", [1.0, -1.0, np.nan])
def test_the_search_refuses_a_surface_that_rises_for_ever(information):
    def rising(coefficients):
        return coefficients[0], lambda: (np.ones(1), np.array([[information]]))

    with pytest.raises(NotConverged):
        likelihood.maximise(rising, np.zeros(1), np.zeros(1))


@pytest.mark.parametrize("name", FITS)
def test_a_fit_whose_search_is_cut_short_is_refused(name, monkeypatch):
    fit, cut_short = FITS[name]
    assert fit() is not None
    monkeypatch.setattr(*cut_short)
    with pytest.raises(NotConverged, match="fit did not converge"):
        fit()


def test_a_closed_model_that_does_not_converge_says_so_and_leaves_the_others(monkeypatch):
    real_search = closed_likelihood.minimize_scalar
    searches = iter([real_search, stop_a_third_of_the_way, real_search])
    monkeypatch.setattr(
        closed_likelihood, "minimize_scalar", lambda *args, **kwargs: next(searches)(*args, **kwargs)
    )
    models = fs.closed_models(HISTORIES)
    assert (models["Mt"].abundance, models["Mt"].problem) == (None, "Mt: The model's fit did not converge.")
    assert models["M0"].abundance.value > sum(HISTORIES.values())


def test_a_maximum_on_its_bound_and_a_curve_with_no_error_have_converged():
    # The likelihood is greatest with no fish unseen, yet sets no upper limit.
    edge = closed_likelihood.by_removal(np.array([1.0, 2.0, 0.0])).abundance
    assert (edge.value, edge.interval()[1]) == (3, np.inf)
    assert growth.von_bertalanffy(AGES, 400 * (1 - np.exp(-0.3 * AGES))).rate.value == pytest.approx(0.3)


def test_an_ensemble_whose_model_gives_no_numbers_is_refused():
    with pytest.raises(NotConverged):
        ensemble.best_fit(lambda coefficients: coefficients * np.nan, np.zeros((1, 2)))


def test_the_what_if_declines_when_the_stock_model_has_not_converged(monkeypatch):
    monkeypatch.setattr(stock_model, "fit", fit_stock_afresh)
    monkeypatch.setattr(ensemble, "_MOST_STEPS", 1)
    draws = Assessment(open_example("fielding-lake-1990")).what_if().draws
    assert isinstance(draws, NoResult)
    assert draws.message.finding == "The stock model's fit did not converge. " + (
        "It cannot reproduce this stock's own data, so it makes no projection."
    )
    assert "harvest" in draws.message.remedy
