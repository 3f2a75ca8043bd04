"""Fallback and handling deaths, a tagging minimum, and precision, on made-up fish."""

import math

import numpy as np
import pytest

import fishstock_core as fs
from benchmarks import field_practice, studies
from fishstock_core.assessment import Assessment
from fishstock_core.errors import InputError
from fishstock_core.estimate import Estimate
from fishstock_core.methods.two_event.sample_size import equal_samples, precision_of
from fishstock_core.study.archive import open_study, save_study
from fishstock_core.study.model import Override
from fishstock_ui.assessing import options_from
from fishstock_ui.exhibits.survey import abundance, checklist
from fishstock_ui.exhibits.survey.assumptions import Assumption, Verdict
from tests.support import study_of, study_with, survey_of, words_in
from tests.ui.app import by_key, go, open_tab, start, text

FALLBACK = {"rate": 0.2, "se": 0.04}
LENGTH = field_practice.LENGTH


def counted(marked, examined, recaptured):
    return study_with(mark_recapture=[{"marked": marked, "examined": examined, "recaptured": recaptured}])


def draws(count):
    return map(np.random.default_rng, range(2000, 2000 + count))


def test_lost_marks_by_hand():
    study = counted(1000, 800, 79).with_choices(
        "", fallback=FALLBACK, handling_deaths={"rate": 0.1, "se": 0.018}
    )
    survey = survey_of(open_study("saved", save_study(study)))
    # Chapman's estimate with 1000 × 0.8 × 0.9 = 720 marks.
    assert survey.abundance.value == pytest.approx(721 * 801 / 80 - 1, rel=0.001)
    chapman_variance = 1001 * 801 * 921 * 721 / (80**2 * 81)
    squared_cv = chapman_variance / (1001 * 801 / 80 - 1) ** 2 + 0.05**2 + 0.02**2
    assert survey.abundance.cv == pytest.approx(math.sqrt(squared_cv))
    assert survey.details()["marks_lost"]["share_stayed"] == pytest.approx(0.72)
    assert "not part of the spawning run" in words_in(abundance.answer(survey))


@pytest.mark.parametrize(
    "override",
    [
        Override(method="by_tests"),
        Override(method="length_model"),
        Override(method="darroch"),
        Override(method="strata", by_area=True, length_breaks=(330,)),
    ],
)
def test_fallback_lowers_every_estimate_and_its_composition(override):
    study = study_of(studies.simulated("No selectivity, four sections", 2).file).with_choices(
        "", override=override
    )
    before, after = survey_of(study), survey_of(study.with_choices("", fallback=FALLBACK))
    assert after.override_in_force
    assert after.abundance.value == pytest.approx(0.8 * before.abundance.value)
    assert after.abundance.cv == pytest.approx(math.hypot(before.abundance.cv, 0.05))
    classes = Assessment(study.with_choices("", fallback=FALLBACK)).to_dict()["composition"]
    assert sum(size["abundance"] for size in classes["length"]) == pytest.approx(after.abundance.value)


def test_the_error_of_a_rate_does_not_change_which_estimate_is_used():
    study = study_of(studies.simulated("Dome-shaped selectivity in both", 1).file)
    assert survey_of(study).uses_model
    assert survey_of(study.with_choices("", fallback={"rate": 0.5, "se": 0.4})).uses_model


def test_the_estimate_never_falls_below_the_fish_examined():
    survey = survey_of(counted(100, 100, 90).with_choices("", fallback={"rate": 0.3, "se": 0.1}))
    assert survey.abundance.value == survey.abundance.interval()[0] == 100
    assert checklist.checks(survey)[Assumption.FALLBACK].verdict is Verdict.CAUTION


def test_the_checklist_names_both_losses():
    checks = checklist.checks(survey_of(counted(500, 500, 50).with_choices("", fallback=FALLBACK)))
    assert checks[Assumption.FALLBACK].verdict is Verdict.ALLOWED
    assert checks[Assumption.HANDLING_DEATHS].verdict is Verdict.UNTESTED


def test_rates_are_keywords_for_two_events_only():
    fish = studies.simulated("No selectivity", 1).captures
    whole = fs.assess(fish, estimate="agency").abundance.value
    lowered = fs.assess(fish, estimate="agency", fallback=(0.15, 0.03), handling_deaths=0.1).abundance
    assert lowered.value == pytest.approx(0.765 * whole)
    with pytest.raises(InputError, match="only in a survey of two events"):
        fs.assess(fish[["Date", LENGTH]].head(50).assign(Age=4), fallback=0.15)


def losses_typed(typed):
    return options_from({}, {}, None, None, [], {"fallback": typed}).losses["fallback"]


def test_a_rate_is_typed_as_a_share_or_with_a_percent_sign():
    assert losses_typed("0.2,0.04").model_dump() == losses_typed("20%, 4%").model_dump() == FALLBACK
    assert losses_typed("0") is None


@pytest.mark.parametrize(
    ("typed", "refusal"),
    [
        ("15", "Write 15% as 0.15"),
        ("1", "no marked fish"),
        ("-0.1", "from 0 to under 1"),
        ("nan", "from 0 to under 1"),
        ("0.15,3", "Write 3% as 0.03"),
        ("0,0.1", "can have no SE"),
        ("some", "cannot be read"),
    ],
)
def test_a_rate_that_is_no_share_is_refused(typed, refusal):
    with pytest.raises(InputError, match=refusal):
        losses_typed(typed)


def test_a_rate_is_entered_on_the_page_in_percent():
    app = open_tab(go(start(counted(1000, 800, 79)), "abundance"), "Settings and override").run()
    by_key(open_tab(app, "Settings and override").number_input, "fallback rate ").set_value(100).run()
    assert "100% cannot be used" in text(app)
    by_key(open_tab(app, "Settings and override").number_input, "fallback rate ").set_value(20).run()
    by_key(open_tab(app, "Settings and override").number_input, "fallback se ").set_value(4).run()
    assert app.session_state["tab"].study.choices("").fallback.model_dump() == FALLBACK


def test_a_tagging_minimum_is_found_though_blurred():
    for fish, minimum in map(field_practice.tagged_from, draws(20)):
        assert field_practice.edge_in(fish) == pytest.approx(minimum, abs=5)


def test_selective_gear_and_growth_are_not_taken_for_a_tagging_minimum():
    for scenario in studies.SCENARIOS.values():
        assert not any(field_practice.edge_in(scenario(draw).captures) for draw in draws(3))
    assert sum(bool(field_practice.edge_in(field_practice.steep_first_gear(draw))) for draw in draws(40)) <= 3


def test_a_sixth_of_the_small_fish_tagged_is_no_minimum():
    draw = np.random.default_rng(1)
    lengths = np.round(draw.normal(330, 45, 20_000))
    caught = draw.random((2, len(lengths))) < [
        np.where(lengths < 270, 0.033, 0.2),
        np.full(len(lengths), 0.2),
    ]
    assert field_practice.edge_in(field_practice.field_sheet(caught, **{LENGTH: lengths})) is None


def test_one_click_sets_the_proposed_minimum_and_ends_the_caution():
    fish, minimum = field_practice.tagged_from(np.random.default_rng(2000))
    study = study_of(fish.to_csv(index=False))
    proposed = survey_of(study).details()["proposed_min_length"]
    app = go(start(study), "summary")
    assert "too low for the whole stock" in text(app)
    next(button for button in app.button if button.label.startswith("Set the minimum length")).click().run()
    assert app.session_state["tab"].study.settings.min_length == proposed == pytest.approx(minimum, abs=5)
    assert "seem not to have been tagged" not in text(app)


@pytest.mark.parametrize(("size", "objective"), [(5000, 0.25), (1000, 0.25), (50_000, 0.1), (20_000, 0.5)])
def test_a_study_of_the_planners_size_meets_its_objective_and_one_of_half_that_does_not(size, objective):
    def share_met(marked, examined):
        recaptures = np.random.default_rng(1).hypergeometric(marked, size - marked, examined, 150)
        estimates = (fs.chapman(marked, examined, recaptured) for recaptured in recaptures)
        return np.mean([precision_of(estimate, objective, 0.95).is_met for estimate in estimates])

    planned = equal_samples(size, objective, 0.95)
    assert share_met(planned, planned) >= 0.9
    assert share_met(planned // 2, planned // 2) <= 0.02
    assert share_met(planned, planned // 2) <= 0.3


def test_precision_is_the_planners():
    # Robson and Regier (1964) give D = 69.9 for ±25% and 392 for ±10%, at 95%; D is 1 / CV².
    for d, margin in ((69.9, 0.25), (392, 0.1)):
        assert precision_of(Estimate(1000, 1000**2 / d), 0.25, 0.95).margin == pytest.approx(
            margin, abs=0.001
        )
    wide = Estimate(1000, 100**2, limits=lambda level: (700, 2000))
    assert not precision_of(wide, 0.25, 0.95).is_met


@pytest.mark.parametrize(
    ("recaptured", "verdict"),
    [
        (60, "meets the objective of ±25%"),
        (50, "meets the objective of ±25%, allowing for luck in the catch"),
        (35, "misses the objective of ±25%"),
        (2, "misses the objective of ±25%"),
    ],
)
def test_the_verdict_says_when_luck_is_allowed_for(recaptured, verdict):
    survey = survey_of(counted(529, 529, recaptured))
    assert abundance.precision(survey.abundance, survey.settings)[1] == verdict
