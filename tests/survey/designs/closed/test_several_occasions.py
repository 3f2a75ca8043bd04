"""The estimate from the closed models, on made-up fish whose truth is known."""

import numpy as np
import pandas as pd
import pytest

from benchmarks import occasions
from benchmarks.seasons import in_a_season
from fishstock_core.messages import Reader, render
from fishstock_core.survey.composition.fish_composition import at_or_above
from fishstock_ui.exhibits.rendering import texts_of
from fishstock_ui.exhibits.survey.designs.closed.exhibits import ClosedExhibits
from tests.support import as_csv, holds, study_of, survey_of


def test_a_small_run_of_the_coverage_study():
    names = "Caught fish turn shy (Mb)", "Fish differ (Mh)"
    runs = pd.DataFrame([occasions.closed_run(name, seed) for name in names for seed in range(5000, 5008)])
    # One model chosen by tests held about half of these.
    assert runs.today_held.sum() >= 13


def test_length_is_a_covariate_for_the_total_and_the_shares():
    captures, truth = in_a_season(np.random.default_rng(4), selectivity=(1, 1))
    survey = survey_of(study_of(captures.to_csv(index=False)))
    assert survey.solution.method == "Average of closed models"
    assert holds(survey.abundance, truth)
    # Half of the stock is 300 mm or more, and far more of the catch.
    large = at_or_above(survey, 300).proportion
    assert holds(large, 0.5)
    assert not holds(large, (survey.lengths >= 300).mean())


def test_when_the_catch_falls_the_interval_spans_shy_fish_and_less_effort():
    catches = [(1, 32, 0), (2, 18, 4), (3, 12, 4), (4, 8, 3)]
    survey = survey_of(study_of(as_csv(catches, "Occasion,Caught,Recaptured")))
    (low, high), models = survey.abundance.interval(), survey.fitted[0].models
    assert low <= models["Mb"].abundance.value < 0.7 * models["Mt"].abundance.value
    assert high > models["Mt"].abundance.value
    assert "disagree" in survey.abundance.warnings[0]


def test_lost_tags_count_and_the_agencys_choice_can_be_pinned():
    captures, _ = in_a_season(np.random.default_rng(2))
    shed = (captures.Event == captures.Event.max()) & captures.Tag.duplicated() & (captures.Tag % 3 == 0)
    kept, lost = (
        study_of(records.to_csv(index=False))
        for records in (captures, captures.assign(Tag=captures.Tag.astype(str).mask(shed, "TL")))
    )
    assert survey_of(lost).abundance.value == pytest.approx(survey_of(kept).abundance.value, rel=0.03)
    assert survey_of(kept.with_settings(estimate="agency")).solution.method.startswith("Model M")


def test_a_split_by_length_is_told_in_the_readers_unit():
    captures, _ = in_a_season(np.random.default_rng(4), selectivity=(1, 1))
    survey = survey_of(study_of(captures.to_csv(index=False)).with_settings(estimate="agency"))
    assert survey.solution.split_by == ("length",)
    exhibits = ClosedExhibits(survey)
    for text in (*survey.solution.reasons, *texts_of(exhibits.estimates() + exhibits.tests())):
        assert " mm" not in render(text, Reader(per_inch=25.4))


def test_the_board_hears_that_closure_was_assumed_but_not_what_to_choose():
    survey = survey_of(study_of("Occasion,Caught,Recaptured\n1,32,0\n2,28,6\n3,30,11\n"))
    (caution,) = (caution for caution in survey.cautions if caution.kind == "closure_assumed")
    for text in (caution.text, survey.solution.reasons[-1]):
        assert text.endswith("choose an open population.")
        assert render(text, Reader(gets_remedies=False)).endswith("the estimate is too high.")


def test_clean_studies_are_as_sharp_as_the_textbooks_and_seldom_warned():
    runs = pd.DataFrame(
        [occasions.closed_run("Mt, any size, no lengths", seed) for seed in range(5000, 5040)]
    )
    errors = (runs[["today_error", "schnabel_error"]] ** 2).mean() ** 0.5
    assert errors.today_error < 1.2 * errors.schnabel_error
    assert runs.warned.mean() <= 0.15


def test_the_reasons_say_whether_the_simple_estimate_stands():
    # What 1,000 fish give if each has chances of 0.2, 0.4 and 0.5.
    exact = {"100": 60, "010": 160, "001": 240, "110": 40, "101": 60, "011": 160, "111": 40}
    clean = survey_of(study_of(as_csv(list(exact.items()), "History,Fish")))
    assert clean.abundance.value == pytest.approx(1000, abs=2)
    assert "The simple estimate stands." in clean.solution.reasons[0]
    captures, _ = in_a_season(np.random.default_rng(3), fish=(3000, 3000), differences=(1, 1))
    unlike = survey_of(study_of(captures.to_csv(index=False)))
    assert "some fish were always harder to catch. So it was raised" in unlike.solution.reasons[0]


def test_the_models_of_version_1_1_0_give_its_estimate():
    captures, _ = in_a_season(np.random.default_rng(7), time=(0.4, 0.4), differences=(0.6, 0.6))
    estimate = survey_of(study_of(captures.to_csv(index=False)).with_settings(models="1.1")).abundance
    assert (estimate.value, estimate.se, *estimate.interval()) == pytest.approx(
        (589.84611, 64.06319, 531.0, 807.21618), rel=1e-6
    )
