"""The audit of a closed survey, of every kind of data and choice."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.seasons import in_a_season
from fishstock_core.study.model import Choices, Override
from tests.support import as_csv, study_of, survey_of

# What 1,000 fish give if each has chances of 0.2, 0.4 and 0.5.
EXACT = {"100": 60, "010": 160, "001": 240, "110": 40, "101": 60, "011": 160, "111": 40}


def of_histories(histories):
    return survey_of(study_of(as_csv(list(histories.items()), "History,Fish")))


def of_season(seed=3, change=lambda captures: captures, **effects):
    captures, _ = in_a_season(np.random.default_rng(seed), **effects)
    return survey_of(study_of(change(captures).to_csv(index=False)))


def counts_in(audit, table):
    return np.array([(count.observed, count.expected) for count in audit.counts if count.table == table]).T


def test_histories_that_follow_mt_exactly_give_back_its_chances_and_counts():
    audit = of_histories(EXACT).audit
    (by_occasion,) = audit.capture
    assert by_occasion.chance == pytest.approx([0.2, 0.4, 0.5], abs=0.002)
    assert audit.coefficients[0].estimate == pytest.approx(np.log(0.2 / 0.8), abs=0.01)
    for table, fish in (("Fish by times caught", [460, 260, 40]), ("Recaptures by occasion", [80, 260])):
        observed, expected = counts_in(audit, table)
        assert list(observed) == fish
        assert expected == pytest.approx(fish, rel=0.005)
    assert audit.fit_tests and all(test.p > 0.9 for test in audit.fit_tests)
    assert not audit.priors.matters
    assert dict(audit.data[0].rows) == EXACT


def test_the_fit_is_rejected_when_the_marked_share_jumps_about():
    rows = [(1, 200, 0), (2, 200, 60), (3, 200, 20), (4, 200, 110)]
    audit = survey_of(study_of(as_csv(rows, "Occasion,Caught,Recaptured"))).audit
    # The marks at large are 200, 340 and 520, and the 190 recaptures are shared among them.
    assert counts_in(audit, "Recaptures by occasion")[1] == pytest.approx(
        np.array([200, 340, 520]) * 190 / 1060
    )
    assert audit.fit_tests[0].p < 0.001
    assert not audit.data


def test_the_ladder_shows_that_length_raised_the_estimate():
    survey = of_season(4, selectivity=(1, 1))
    audit = survey.audit
    steps = {rung.step: rung.estimate.value for rung in audit.ladder}
    assert steps["Adding length"] > 1.15 * steps["Adding the occasion (Mt)"]
    assert audit.ladder[-2].estimate.value == pytest.approx(survey.abundance.value)
    assert audit.ladder[-1].estimate == survey.abundance
    (slope,) = (term for term in audit.coefficients if term.level == "Slope")
    assert abs(slope.estimate) == pytest.approx(1, abs=0.3)
    assert slope.prior_sd == 0.7
    by_length = audit.capture[1]
    assert by_length.chance[-1] > 5 * by_length.chance[0]
    assert audit.priors.halved.value < audit.priors.stated.value < audit.priors.doubled.value
    assert audit.data[0].columns == ("History", "Fish", "Length (mm)")


def test_gear_that_is_no_term_is_plotted_as_observed():
    def with_gear(captures):
        return captures.assign(Gear=np.where(captures["Fork Length (mm)"] > 300, "Gillnet", "Fyke net"))

    (by_gear,) = (
        plot for plot in of_season(4, with_gear, selectivity=(1, 1)).audit.capture if plot.by == "gear"
    )
    rates = dict(zip(by_gear.levels, by_gear.chance))
    assert rates["Gillnet"] > 1.3 * rates["Fyke net"]


def test_entered_strata_are_audited_apart_and_added_up():
    rows = [(history, fish, name) for name in ("North", "South") for history, fish in EXACT.items()]
    audit = survey_of(study_of(as_csv(rows, "History,Fish,Stratum"))).audit
    assert len(audit.data) == len(audit.capture) == 2
    assert audit.ladder[1].estimate.value == pytest.approx(2000, abs=4)


@pytest.mark.parametrize("method", ["by_tests", "M0", "Mb", "Mh", "logit_normal", "chao", "schnabel"])
def test_the_ladder_ends_with_the_users_choice(method):
    survey = replace(of_season(), choices=Choices(override=Override(method=method)))
    assert survey.audit.ladder[-1].estimate == survey.abundance
    assert (survey.audit.priors is None) == (method != "by_tests")


@pytest.mark.parametrize("settings", [{"estimate": "agency"}, {"models": "1.1"}])
def test_a_pinned_study_has_an_audit(settings):
    captures, _ = in_a_season(np.random.default_rng(4), selectivity=(1, 1))
    survey = survey_of(study_of(captures.to_csv(index=False)).with_settings(**settings))
    assert survey.audit.ladder[-1].estimate == survey.abundance
    assert survey.audit.counts


def test_fish_that_were_not_put_back_are_negative_for_mark():
    rows = [(history, fish, 30 * (history == "100")) for history, fish in EXACT.items()]
    audit = survey_of(study_of(as_csv(rows, "History,Fish,Removed"))).audit
    assert {("100", 30), ("100", -30)} <= set(audit.data[0].rows)
