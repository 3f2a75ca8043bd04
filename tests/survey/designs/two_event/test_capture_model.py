"""The capture model, and its place beside the agency's procedure. All the fish are made up."""

import numpy as np
import pandas as pd
import pytest

from benchmarks import coverage, studies
from fishstock_core.assessment import Assessment
from fishstock_core.estimate import Estimate
from fishstock_core.methods.fitting import likelihood
from fishstock_core.study.model import changed
from fishstock_core.survey.composition.fish_composition import at_or_above, weighted_fish
from fishstock_core.survey.designs.two_event.model_estimate import modelled
from fishstock_core.survey.designs.two_event.verdict import verdict_on
from fishstock_core.survey.fish.sampled_fish import Fish
from fishstock_ui.bundle import open_example
from fishstock_ui.exhibits.documents import summary
from fishstock_ui.exhibits.survey import abundance
from fishstock_ui.exhibits.survey.designs.two_event import capture_model, diagnostics, size_checks
from tests.simulator import Truth
from tests.support import as_csv, holds, released, simulated, study_of, study_with, survey_of, words_in

MILD = Truth(selectivity=(0.4, 0.4), catchability=(-3, -3))


def caution_kinds(survey):
    return [caution.kind for caution in survey.cautions]


def fish_by_length(*groups):
    """Each group is a length, and the fish marked only, examined only and recaptured."""
    lengths, *counts = np.array(groups).T
    first, second = np.repeat([[1, 0, 1], [0, 1, 1]], len(groups), axis=1)
    return Fish.of(first, second, count=np.concatenate(counts), length1=np.tile(lengths, 3))


def test_a_small_run_of_the_coverage_study():
    names = [
        name for name in studies.SCENARIOS if name.startswith(("Dome", "Small", "Area", "A six", "Growth"))
    ]
    means = pd.DataFrame([coverage.run(name, seed) for name in names for seed in range(5000, 5012)]).mean()
    # Sixty runs that truly cover 93% of the time fall under 85% about once in a hundred.
    assert min(means["now held"], means["share"]) >= 0.85
    assert abs(means["now bias"]) < 0.08
    assert means["Chapman held"] < means["now held"]


def test_with_equal_capture_it_is_chapmans_estimate():
    estimate = modelled(fish_by_length((250, 80, 130, 20), (300, 160, 260, 40), (400, 80, 130, 20))).abundance
    assert estimate.value == pytest.approx(401 * 601 / 81 - 1, rel=1e-3)


def test_with_many_recaptures_it_is_the_sum_of_the_sizes():
    estimate = modelled(fish_by_length((250, 19_000, 19_000, 1000), (400, 8000, 8000, 2000))).abundance
    assert estimate.value == pytest.approx(20_000**2 / 1000 + 10_000**2 / 2000, rel=0.003)
    assert estimate.se == pytest.approx((4e8 * 19_000**2 / 1e9 + 1e8 * 8000**2 / 8e9) ** 0.5, rel=0.02)


@pytest.fixture(scope="module")
def passed_over():
    """A study in which both events are selective, and the tests miss it."""
    for seed in range(1, 100):
        study = simulated(MILD, seed)
        survey = survey_of(study)
        if not survey.agency.split_by and survey.verdict.material:
            return study
    pytest.fail("The tests caught the selectivity in every sample.")


def test_where_the_model_does_not_confirm_it_is_recommended_and_both_are_given(passed_over):
    assessment = Assessment(passed_over)
    survey, output = assessment.surveys.seasonal[""], assessment.to_dict()
    assert survey.uses_model
    assert output["abundance"]["method"] == "Capture model"
    assert output["agency"]["value"] == pytest.approx(output["pooled"]["chapman"]["value"])
    assert output["agency"]["value"] < output["model"]["value"] == output["abundance"]["value"]
    assert holds(assessment.abundance, MILD.abundance)
    assert sum(row["abundance"] for row in output["composition"]["length"]) == pytest.approx(
        assessment.abundance.value
    )
    for exhibit in (summary.overview(assessment), abundance.answer(survey)):
        assert "The agency's procedure gives" in words_in(exhibit)
    shown = words_in(size_checks.size(survey) + diagnostics.verdict(survey) + abundance.reasons(survey))
    assert "no sign" in shown
    assert "neither event" not in shown


def test_one_setting_pins_either(passed_over):
    pinned = Assessment(passed_over.with_settings(estimate="agency"))
    assert pinned.to_dict()["abundance"]["method"] == "Chapman, all fish pooled"
    assert [caution.kind for caution in pinned.cautions] == ["methods_disagree"]
    assert pinned.surveys.composition("", "length").basis == "abundance"
    even = simulated(Truth())
    assert not survey_of(even).uses_model
    assert survey_of(even).solution.method == "Chapman, all fish pooled"
    assert Assessment(even).surveys.composition("", "length").basis == "model"
    assert survey_of(even.with_settings(estimate="model")).solution.method == "Capture model"


def test_reconstructed_lengths_are_no_evidence_and_old_studies_are_pinned(passed_over):
    invented = changed(passed_over, sources=(changed(passed_over.sources[0], origin="reconstructed"),))
    assert (survey_of(invented).solution.method, caution_kinds(survey_of(invented))) == (
        "Chapman, all fish pooled",
        [],
    )
    delta = survey_of(open_example("delta-grayling-2008"))
    assert delta.settings.estimate == released("rich").settings.estimate == "agency"
    assert not {"methods_disagree", "not_confirmed"} & {*caution_kinds(delta)}
    assert "The capture model gives" in words_in(abundance.answer(delta))


def test_a_fit_that_fails_falls_back_with_a_caution(passed_over, monkeypatch):
    monkeypatch.setattr(likelihood, "_MOST_STEPS", 1)
    survey = survey_of(passed_over)
    assert (survey.solution.method, caution_kinds(survey)) == ("Chapman, all fish pooled", ["model_failed"])
    assert at_or_above(survey, 300).sampled


def test_recaptures_that_lost_their_tags_count():
    truth = Truth(catchability=(-2, -2), selectivity=(0.5, 0.5), area_effect=(-0.5, 0.5), movement=0.1)
    kept, shed = (survey_of(simulated(Truth(**vars(truth) | {"tag_loss": loss}))) for loss in (0, 0.5))
    assert shed.fish.lost.sum() > 100
    assert shed.model.abundance.value == pytest.approx(kept.model.abundance.value, rel=0.03)


def test_areas_that_one_event_missed_hold_fish_and_draw_a_caution():
    counts = [("Bridge", 500, 500, 50), ("Canyon", 500, 500, 50), ("Flats", 0, 500, 0), ("Outlet", 500, 0, 0)]
    survey = survey_of(study_of(as_csv(counts, "Area,Marked,Examined,Recaptured")))
    assert survey.solution.method == "Capture model"
    assert survey.abundance.value == pytest.approx(4 * 5000, rel=0.05)
    assert "'Flats'" in survey.cautions[0].text
    assert "'Outlet'" in survey.cautions[0].text
    assert "Flats | 0 | 0 |" in words_in(capture_model.fitted(survey))


def test_counts_by_stratum_weight_a_table_of_ages():
    strata = [
        {"stratum": name, "marked": 4000, "examined": 4000, "recaptured": recaptured}
        for name, recaptured in (("A", 400), ("B", 440))
    ]
    ages = [{"stratum": name, "age": age, "sampled": 100} for name, age in (("A", "3"), ("B", "4"))]
    assessment = Assessment(study_with(mark_recapture=strata, age_counts=ages))
    young, old = assessment.surveys.composition("", "age").classes
    assert young.proportion.value == pytest.approx(440 / 840, abs=0.002)
    assert young.abundance.value + old.abundance.value == pytest.approx(assessment.abundance.value)


def test_weeks_become_strata_only_when_the_events_run_for_weeks():
    run, short = (
        study_of(studies.simulated(name, 1).file) for name in ("A six-week salmon run", "No selectivity")
    )
    assert survey_of(run).model.inputs.terms == ("length", "week")
    assert survey_of(short).model.inputs.terms == ("length",)
    assert survey_of(run.with_choices("", areas_from="none")).model.inputs.terms == ("length",)


def test_ages_from_one_event_and_one_mistyped_length_do_not_bend_the_shares():
    stock = studies.Stock(np.random.default_rng(3), (20_000, 20_001)).sloped((-0.5, -0.5), (0.8, 0.8))
    sample = stock.fished((400, 400))
    length = sample.captures["Fork Length (mm)"]
    age = np.where(sample.captures.Event == 2, np.where(length >= sample.large, "5", "3"), "")
    fish = sample.captures.assign(Age=age)
    fish.loc[3, "Fork Length (mm)"] = 1900
    assessment = Assessment(study_of(fish.to_csv(index=False)))
    assert holds(assessment.abundance, sample.total)
    assert assessment.surveys.composition("", "age").classes[1].proportion.value == pytest.approx(
        sample.large_share, abs=0.05
    )


def test_a_poorly_fished_area_has_its_true_weight():
    survey = survey_of(simulated(Truth(catchability=(-1.5, -1.5), area_effect=(-1, 1))))
    assert weighted_fish(survey).groupby("area").stands_for.sum().tolist() == pytest.approx(
        [10_000] * 2, rel=0.2
    )


def test_a_few_barely_catchable_fish_draw_a_caution():
    survey = survey_of(simulated(Truth(catchability=(-3.5, -3.5), selectivity=(-2.2, -2.2)), seed=3))
    assert "rests_on_few_fish" in caution_kinds(survey)


def test_separate_fish_show_what_the_customary_test_misses():
    lake = Truth(abundance=600, catchability=(0, 0), selectivity=(0.35, 0.35))
    samples = [survey_of(simulated(lake, seed)).details()["size_selectivity"] for seed in range(8)]
    customary, separate = (
        sum(size_tests[key]["p"] < 0.05 for size_tests in samples)
        for key in ("marked_vs_recaptured", "marked_recaptured_vs_not")
    )
    assert customary + 3 <= separate


def test_an_estimate_is_confirmed_only_if_near_and_as_wide():
    model = Estimate(1000, 100**2)
    candidates = Estimate(1040, 90**2), Estimate(1060, 100**2), Estimate(1000, 60**2)
    assert [verdict_on(agency, model).confirmed for agency in candidates] == [True, False, False]
