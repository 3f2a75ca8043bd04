"""The capture model's arithmetic, against closed forms and numerical derivatives."""

from dataclasses import replace

import numpy as np
import pytest

from fishstock_core.methods.fitting.terms import Terms
from fishstock_core.methods.two_event import capture_model as model
from fishstock_core.methods.two_event.capture_terms import Axis, Factor, design_of, length_curve
from fishstock_core.methods.two_event.double_tags import like_tags, unlike_tags

AREAS = Axis("area", np.arange(3), np.arange(3), shared=True, ordered=True)
SEXES = Factor("sex", np.arange(6) % 2, ("F", "M"))


def test_without_priors_it_is_darrochs_estimate():
    marked, examined = np.array([900.0, 700, 1200]), np.array([1000.0, 1500, 800])
    again = np.array([[120.0, 30, 5], [15, 90, 20], [4, 35, 60]])
    tallies = model.Tallies(again[None], (marked - again.sum(1))[None], (examined - again.sum(0))[None])
    design = design_of(np.zeros((1, 0)), [], [AREAS], fish_move=True)
    capture, movement = (
        Terms(replace(term, prior_sd=30.0, learned=False) for term in terms)
        for terms in (design.capture_terms, design.movement_terms)
    )
    flat = replace(design, capture_terms=capture, movement_terms=movement)
    abundance = tallies.seen @ (1 / model.capture_model(tallies, flat, shrinks=False).chance_seen)
    assert abundance == pytest.approx(examined @ np.linalg.solve(again, marked), rel=1e-3)


def test_the_score_information_and_slope_are_those_of_the_likelihood():
    generator = np.random.default_rng(1)
    curve = length_curve(np.arange(250.0, 400, 25), np.ones(6))
    design = design_of(curve, [SEXES], [AREAS], fish_move=True)
    at = generator.normal(0, 0.4, len(design.prior_sd))
    truth = model.Chances(model.Tallies(np.ones((6, 3, 3)), np.ones((6, 3)), np.ones((6, 3))), design, at)
    # With just the expected counts, the expected information is also the observed one.
    tallies = model.Tallies(100 * truth.both, *np.hsplit(100 * truth.once, 2))

    def derivative(of, where):
        steps = 1e-5 * np.eye(len(where))
        ends = [
            [of(model.Chances(tallies, design, where + sign * step)) for step in steps] for sign in (1, -1)
        ]
        return np.subtract(*ends) / 2e-5

    here = model.Chances(tallies, design, at)
    information = here.score_and_information()[1]
    assert information == pytest.approx(
        -derivative(lambda chances: chances.score_and_information()[0], at), abs=1e-5
    )
    assert here.gradient_of_seen(here.log_gradients()) == pytest.approx(
        derivative(lambda chances: chances.seen, at).T, abs=1e-7
    )
    score = model.Chances(tallies, design, at / 2).score_and_information()[0]
    assert score == pytest.approx(derivative(lambda chances: chances.log_likelihood(), at / 2), abs=1e-5)


def test_every_term_has_its_name_its_prior_and_its_coefficients():
    curve = length_curve(np.arange(250.0, 400, 25), np.ones(6))
    design = design_of(curve, [SEXES], [AREAS], True)
    prior_sd = design.terms.split(design.prior_sd)
    # The SDs of docs/two-events.md. The events share 0.7 of an effect's variance.
    assert prior_sd["length, both events"] == pytest.approx(np.sqrt(0.7) * np.array([0.85, 0.42, 0.2]))
    assert prior_sd["sex, event 2"] == pytest.approx([0.7 * np.sqrt(0.3)] * 2)
    assert prior_sd["step in area"].tolist() == [4] * 5
    assert prior_sd["movement by area"].tolist() == [0.5] * 9
    second_sex_in_event_2 = design.capture_terms.vector({"sex, event 2": [0, 1]})
    assert (design.second @ second_sex_in_event_2)[:, 0].tolist() == [0, 1, 0, 1, 0, 1]
    assert not (design.first @ second_sex_in_event_2).any()


def test_double_tags_by_hand():
    # With every fish double-tagged, ρ = 2 both / (2 both + one), and R = 1 - (1 - ρ)².
    like = like_tags(0, 500, 0, 64, 32)
    assert (like.retention.value, like.still_marked.value) == pytest.approx((0.8, 0.96))
    assert like.abundance(500, 1000, 96).value == pytest.approx(5000)
    assert unlike_tags(100, 0, 100, (36, 36, 4)).still_marked.value == pytest.approx((0.9 + 0.95) / 2)
