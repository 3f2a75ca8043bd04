"""One abundance, survival and recruitment for each year, on made-up fish whose truth is known."""

import numpy as np
import pandas as pd
import pytest

from benchmarks import open_populations
from benchmarks.years import FIRST_YEAR, over_years
from fishstock_core.advice.evidence import gather
from fishstock_core.assessment import Assessment
from fishstock_core.study.intake import add_files
from fishstock_core.study.model import Study, changed
from tests.methods.open.test_open_models import RUN
from tests.support import holds, study_of, study_with

RICH = {"recaptures": (500, 500), "fish": (5000, 5000), "years": (5, 5)}


def made_up_years(**effects):
    truth = over_years(np.random.default_rng(1), **RICH | effects)
    return truth, study_of(truth.captures.to_csv(index=False))


def bias(series, truth, name):
    """The relative error in the sum of one estimate over the years that have it."""
    estimates = series.of(name)
    return (
        sum(estimate.value for estimate in estimates.values())
        / sum(getattr(truth, name)[year - FIRST_YEAR] for year in estimates)
        - 1
    )


def test_a_small_run_of_the_coverage_study():
    summary = open_populations.summarised(
        [open_populations.open_run("Sparse: 5 to 15 recaptures a year", seed) for seed in range(5000, 5020)]
    )
    assert (summary.held >= 0.9).all()
    assert abs(summary.bias.survival) < 0.1


def test_size_selective_gear_is_allowed_for_and_jolly_seber_stays_beside():
    truth, study = made_up_years(selectivity=(0.9, 0.9))
    assert abs(bias(Assessment(study).series, truth, "abundance")) < 0.08
    classical = Assessment(changed(study, yearly_estimates="joint")).series
    assert classical.years[2032].source == "Jolly-Seber"
    assert bias(classical, truth, "abundance") < -0.12


def test_fish_put_back_untagged_are_not_deaths():
    truth, study = made_up_years(tagged=(0.4, 0.4))
    assessment = Assessment(study)
    classical = [
        recruits.value for recruits in assessment.surveys.open_populations[""].result.recruits if recruits
    ]
    assert abs(bias(assessment.series, truth, "recruits")) < 0.15
    assert sum(classical) == pytest.approx(sum(truth.recruits[1:3]), rel=0.15)


def test_a_year_whose_tags_were_written_differently_is_a_serious_caution():
    fish = over_years(np.random.default_rng(1), years=(5, 5)).captures
    fish["Tag"] = fish.Tag.mask(fish.Date.str.startswith("2033"), "Y-" + fish.Tag)
    caution = Assessment(study_of(fish.to_csv(index=False))).cautions[0]
    assert (caution.kind, "link 2033 with" in caution.text) == ("tags_unlinked", True)


def test_shed_tags_are_not_deaths():
    truth, study = made_up_years(shedding=(0.2, 0.2))
    assert abs(bias(Assessment(study).series, truth, "survival")) < 0.05
    unseen = study_of(truth.captures.replace("TL", "").to_csv(index=False))
    measured = unseen.with_table(
        "tag_loss", [{"release_year": 2031, "recovery_year": 2032, "recovered": 500, "tags_shed": 100}]
    )
    assert bias(Assessment(unseen).series, truth, "survival") < -0.15
    assert abs(bias(Assessment(measured).series, truth, "survival")) < 0.05


def test_two_events_a_year_give_a_robust_design_however_the_years_were_added():
    truth, together = made_up_years(events=2, years=(3, 3))
    apart = Study()
    for year, captures in truth.captures.groupby(truth.captures.Date.str[:4]):
        apart = add_files(apart, [(f"{year}.csv", captures.to_csv(index=False).encode())], year)
    for study in (together, apart):
        assessment = Assessment(study)
        years = assessment.series.years
        assert [row.abundance.value for row in years.values()] == [
            survey.abundance.value for survey in assessment.surveys.seasonal.values()
        ]
        assert [holds(years[2031 + i].survival, truth.survival[i]) for i in (0, 1)] == [True, True]
        assert years[2032].survival.se < 0.1
        survivors = years[2031].survival.value * years[2031].abundance.value
        assert years[2031].recruits.value == pytest.approx(years[2032].abundance.value - survivors)
        assert assessment.to_dict()["years"][0]["sources"]["survival"] == "Open-population model"


def test_two_years_of_two_events_give_a_survival():
    truth, study = made_up_years(events=2, years=(2, 2))
    survival = Assessment(study).series.years[2031].survival
    assert holds(survival, truth.survival[0])
    assert survival.cv < 0.15


def test_recruits_balance_the_abundances_shown_when_their_sources_differ():
    fish = made_up_years(events=2)[0].captures
    years = Assessment(study_of(fish[fish.Date.str.contains("2033|-05$")].to_csv(index=False))).series.years
    assert years[2032].source == "Open-population model" != years[2033].source
    for year in (2032, 2033):
        survivors = years[year].survival.value * years[year].abundance.value
        assert years[year].recruits.value == pytest.approx(
            max(years[year + 1].abundance.value - survivors, 0)
        )


def test_survival_and_recruits_stay_possible_in_a_new_study():
    yearly = [{"year": year, "abundance": n, "abundance_se": 100} for year, n in ((2001, 1000), (2002, 2000))]
    ages = [{"year": year, "age": str(age), "sampled": 100} for year in (2001, 2002) for age in (3, 4, 5)]
    study = study_with(yearly=yearly, age_counts=ages).with_settings(recruit_age=3)
    held = Assessment(study).series.years[2001].survival
    assert (held.value, held.interval()[1]) == (1, 1)
    assert "works out at 133%" in held.warnings[0]
    assert Assessment(changed(study, yearly_estimates="joint")).series.years[
        2001
    ].survival.value == pytest.approx(4 / 3)
    falling = Assessment(
        study_with(
            yearly=[yearly[0] | {"survival": 0.9, "survival_se": 0.05}, yearly[1] | {"abundance": 500}]
        )
    )
    assert (falling.series.years[2001].recruits.value, falling.series.years[2001].recruits.interval()[0]) == (
        0,
        0,
    )


def test_a_run_within_one_season_leads_with_its_total():
    days = pd.Timestamp("2031-07-01") + pd.to_timedelta([0, 8, 24, 28, 36], "D")
    fish = [history for history, n in RUN.items() for _ in range(round(n / 30))]
    rows = [
        (day.date(), i + 1, tag)
        for tag, history in enumerate(fish, 1)
        for i, day in enumerate(days)
        if history[i] == "1"
    ]
    study = study_of(pd.DataFrame(rows, columns=["Date", "Event", "Tag"]).to_csv(index=False))
    assessment = Assessment(study.with_choices("", design="open"))
    assert (assessment.year, assessment.abundance.value) == (2031, pytest.approx(100_000 / 30, rel=0.03))
    assert "not_closed" in [caution.kind for caution in Assessment(study).cautions]


def test_a_harvest_from_decades_before_is_not_used():
    study = study_with(yearly=[{"year": 2020, "abundance": 5000}], harvest=[{"year": 1985, "harvest": 900}])
    assert gather(Assessment(study).surveys).harvests == ()
    recent = study.with_table("harvest", [{"year": 2018, "harvest": 900}])
    assert gather(Assessment(recent).surveys).harvests == ({"year": 2018, "harvest": 900},)
