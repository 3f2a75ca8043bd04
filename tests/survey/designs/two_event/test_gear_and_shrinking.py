"""Gear in the capture model, the shrinking of effects, and the model's audit. All the fish are made up."""

import numpy as np
import pytest
from scipy.stats import norm

from benchmarks.studies import simulated
from fishstock_core.assessment import Assessment
from fishstock_core.estimate import Estimate
from fishstock_core.methods.fitting.likelihood import Maximum
from fishstock_core.methods.fitting.shrinkage import shrinking_precision, support_for, under_other_priors
from fishstock_core.methods.fitting.terms import Term, Terms
from fishstock_core.study.intake import add_files
from fishstock_core.study.model import Study
from fishstock_core.survey.designs.two_event.model_estimate import modelled
from fishstock_core.survey.designs.two_event.model_fit import ModelFit
from fishstock_core.survey.designs.two_event.sensitivity import variations
from fishstock_core.survey.designs.two_event.verdict import ChoiceGrounds, choose
from fishstock_core.survey.fish.sampled_fish import Fish
from fishstock_core.survey.fish.strata import Part, Solution, Stratum
from fishstock_ui.exhibits.survey import checklist
from fishstock_ui.exhibits.survey.assumptions import Assumption, Verdict


def by_gear(recaptures, marked, examined, names=("Fyke net", "Gillnet")):
    """A field file of fish with no lengths. `recaptures` has a row for each gear of marking."""
    rows, tag = ["Event,Tag,Gear"], 1000
    for gear, caught_again, count in zip(names, recaptures, marked):
        second_gears = np.repeat(names, caught_again)
        for fish in range(count):
            tag += 1
            rows.append(f"1,{tag},{gear}")
            rows += [f"2,{tag},{second_gear}" for second_gear in second_gears[fish : fish + 1]]
    for gear, count, found in zip(names, examined, np.sum(recaptures, axis=0)):
        rows += [f"2,{tag + fish + 1},{gear}" for fish in range(count - found)]
        tag += count
    return add_files(Study(), [("made-up.csv", "\n".join(rows).encode())])


def survey_of(study):
    return Assessment(study).surveys.seasonal[""]


# Fyke nets take 30% of 2,000 inshore fish, and gillnets 10% of 8,000 others.
APART = {"recaptures": [[180, 0], [0, 80]], "marked": (600, 800), "examined": (600, 800)}


def test_gears_that_reach_different_fish_are_added_up():
    survey = survey_of(by_gear(**APART))
    assert survey.pooled("chapman").value == pytest.approx(1401**2 / 261 - 1)
    assert survey.abundance.value == pytest.approx(10_000, rel=0.04)
    assert checklist.checks(survey)[Assumption.GEAR].verdict is Verdict.ALLOWED
    assert survey.details()["model"]["allows_for"] == ("gear",)
    # 1,400 (180 × 720 - 420 × 80)² / (600 × 800 × 260 × 1,140)
    assert survey.details()["gear"]["recapture_rate"]["chi_square"] == pytest.approx(90.7, abs=0.1)


def test_estimates_that_ignore_unequal_gears_are_rejected_for_that():
    survey = survey_of(by_gear(**APART))
    assert {other.objection for other in survey.alternatives} == {"ignores unequal capture between gears"}
    assert all(variation.estimate.value > 9000 for variation in variations(survey, ()))
    assert "The gears reached different fish" in survey.verdict.why


def test_gears_that_reach_the_same_fish_change_nothing():
    survey = survey_of(by_gear([[90, 30], [30, 10]], (1200, 400), (1200, 400)))
    assert not survey.uses_model
    assert survey.by_model.total.value == pytest.approx(16_000, rel=0.02)
    assert checklist.checks(survey)[Assumption.GEAR].verdict is Verdict.CLEAR
    assert [caution.kind for caution in survey.cautions] == ["size_untested"]


@pytest.mark.parametrize(
    ("settings", "kind"),
    [
        ({"estimate": "agency"}, "methods_disagree"),
        ({"estimate": "agency", "models": "1.1"}, "methods_disagree"),
        ({"models": "1.1"}, "unequal_capture"),
    ],
)
def test_an_estimate_that_ignores_gear_says_so(settings, kind):
    survey = survey_of(by_gear(**APART).with_settings(**settings))
    assert survey.abundance.value == pytest.approx(1401**2 / 261 - 1)
    assert kind in [caution.kind for caution in survey.cautions]
    assert checklist.checks(survey)[Assumption.GEAR].verdict is Verdict.CAUTION


def test_a_rare_gear_joins_the_main_one():
    names = ("Fyke net", "Gillnet", "Hook")
    study = by_gear([[180, 0, 0], [0, 80, 0], [0, 0, 0]], (600, 800, 3), (600, 800, 2), names)
    assert list(survey_of(study).model.inputs.strata.names["gear"].values()) == ["Fyke net", "Gillnet"]


def test_batch_marks_are_taken_to_stay_with_their_gear():
    fish = Fish.of(
        first=[True, True, False, False, False, False],
        second=[False, False, True, True, True, True],
        lost=[False, False, True, True, False, False],
        count=[600, 800, 180, 80, 420, 720],
        gear1=["Fyke", "Gill", "", "", "", ""],
        gear2=["", "", "Fyke", "Gill", "Fyke", "Gill"],
    )
    assert modelled(fish).abundance.value == pytest.approx(10_000, rel=0.04)


def test_a_term_is_shrunk_by_the_chance_that_it_is_there():
    """An effect measured as 0.5 with SE 0.4, under a prior of SD 1."""
    terms, covariance = Terms([Term("effect", 1, 1.0)]), 1 / (1 + 0.4**-2)
    fit = Maximum(np.array([0.5 * covariance / 0.4**2]), np.array([[covariance]]), 0, np.ones(1))
    present, absent = norm.pdf(0.5, 0, np.hypot(1, 0.4)), norm.pdf(0.5, 0, 0.4)
    chance = present / (present + absent)
    assert support_for(fit, slice(0, 1)) == pytest.approx(chance)
    shrunk = under_other_priors(fit, shrinking_precision(fit, terms, {"effect": 1}))
    assert shrunk.coefficients == pytest.approx(chance * fit.coefficients)


def test_a_figure_that_stands_takes_the_models_interval_if_its_own_falls_short():
    grounds = ChoiceGrounds(None, "length", invented=False, recaptured=50, may_widen=True)
    fish = by_length([6] * 8)
    model = Solution("Capture model", (Stratum(Part(fish), Estimate(1040, 200**2)),))
    for agency_se, expected_se in ((100, 200), (180, 180)):
        agency = Solution("Chapman", (Stratum(Part(fish), Estimate(1000, agency_se**2)),))
        kept = choose(agency, model, grounds, 0.95).total
        assert (kept.value, kept.se, kept.cautions) == (1000, pytest.approx(expected_se), ())
        assert (kept.interval()[1] == model.total.interval()[1]) == (expected_se == 200)


def test_sections_and_sex_that_do_not_matter_leave_the_estimate_alone():
    above_chapman, kept = [], []
    for seed in range(2000, 2020):
        made_up = simulated("No selectivity, five sections and sex", seed)
        survey = survey_of(add_files(Study(), [("made-up.csv", made_up.file)]))
        above_chapman.append(survey.by_model.total.value / survey.pooled("chapman").value - 1)
        kept.append(not survey.uses_model)
    assert np.mean(above_chapman) < 0.05
    assert np.mean(kept) >= 0.8


def test_the_audit_goes_from_the_pooled_estimate_to_the_headline():
    survey = survey_of(by_gear(**APART))
    audit = survey.audit
    assert [rung.estimate.value for rung in audit.ladder] == [
        pytest.approx(1401**2 / 261 - 1),
        pytest.approx(survey.abundance.value),
    ]
    for profile in audit.capture:
        assert profile.levels == ("Fyke net", "Gillnet")
        assert profile.chance == pytest.approx([0.3, 0.1], rel=0.06)
        assert (profile.low < [0.3, 0.1]).all()
        assert (profile.high > [0.3, 0.1]).all()
    fyke, gillnet = (effect.estimate for effect in audit.coefficients if effect.term == "Gear, both events")
    assert fyke == pytest.approx(-gillnet)
    assert fyke - gillnet == pytest.approx(np.log(0.3 / 0.7 * 0.9 / 0.1), rel=0.1)
    assert sum(count.expected for count in audit.counts) == pytest.approx(2540, abs=2)
    assert audit.priors.halved.value < audit.priors.stated.value < audit.priors.doubled.value
    assert audit.data[0].rows == (("All fish", 1400, 1400, 260),)
    assert audit.data[1].rows[0] == ("Fyke net", "Fyke net", 600, 600, 180)
    assert audit.data[-1].rows == (("11", 260), ("10", 1140), ("01", 1140))


def test_every_coefficient_is_in_the_audit_under_its_own_name():
    made_up = simulated("Three gears in three sections †", 1)
    survey = survey_of(add_files(Study(), [("made-up.csv", made_up.file)]))
    names = {(effect.term, effect.level) for effect in survey.audit.coefficients}
    assert len(names) == survey.model.inputs.design.terms.size
    assert ("Movement by gear", "Seine to Hoop trap") in names
    steps = [rung.step for rung in survey.audit.ladder]
    assert steps[1:4] == ["Allowing for length", "Allowing for area", "Allowing for gear"]


def by_length(recaptured):
    """500 marked and 500 examined at each of eight lengths."""
    recaptured, lengths = np.array(recaptured), np.arange(200.0, 360, 20)
    return Fish.of(
        first=np.repeat([True, True, False], 8),
        second=np.repeat([True, False, True], 8),
        count=np.concatenate([recaptured, 500 - recaptured, 500 - recaptured]),
        length=np.tile(lengths, 3),
    )


def test_the_test_of_fit_rejects_a_pattern_that_the_model_cannot_follow():
    (smooth,) = ModelFit(modelled(by_length(range(40, 120, 10)))).tests
    (jagged,) = ModelFit(modelled(by_length([40, 110] * 4))).tests
    # Eight lengths have 16 free counts. The two events' rates take two, and the curves of length up to six.
    assert 8 <= smooth.df <= 13
    assert smooth.p > 0.5
    assert jagged.p < 1e-6


def test_to_shrink_an_effect_is_not_to_know_it_better():
    fish = by_length([6, 5, 7, 6, 8, 7, 9, 8])
    shrunk, unshrunk = modelled(fish).abundance, modelled(fish, as_in_1_1=True).abundance
    assert shrunk.value < unshrunk.value
    coefficient_errors = (
        np.diag(modelled(fish, as_in_1_1=earlier).fit.covariance) for earlier in (False, True)
    )
    assert next(coefficient_errors) == pytest.approx(next(coefficient_errors), rel=0.02)


def test_each_gear_has_its_own_curve_of_length():
    """Every fish is within reach of both gears. The seine takes small fish, and the gillnet large ones."""
    made_up = simulated("Two gears that take different sizes", 3)
    audit = survey_of(add_files(Study(), [("made-up.csv", made_up.file)])).audit
    slopes = {effect.level for effect in audit.coefficients if effect.term == "Slope with length by gear"}
    assert slopes == {"Gillnet", "Seine"}
    assert min(test.p for test in audit.fit_tests) > 0.01


def test_a_caution_comes_only_when_the_priors_move_the_estimate():
    assert not modelled(by_length(range(40, 120, 10))).doubts_about_priors
    (caution,) = modelled(by_length([0, 0, 0, 0, 0, 2, 8, 30])).doubts_about_priors
    assert caution.kind == "priors_matter"
