"""What is said of an unusual year, and the audit of each open model. The fish are made up."""

import numpy as np
import pytest
from scipy.special import logit

import fishstock_core as fs
from benchmarks import open_populations
from benchmarks.years import over_years
from fishstock_core.assessment import Assessment
from fishstock_core.study.intake import add_files
from fishstock_core.study.model import changed
from fishstock_core.survey import audit as audit_form
from fishstock_ui.exhibits.documents import summary
from fishstock_ui.exhibits.stock import trends
from tests.methods.open.expected_years import expected_histories
from tests.support import study_of, study_with, words_in

DIE_OFF, STEADY = (0.75, 0.3, 0.75, 0.75), (0.75,) * 4
RICH = {"recaptures": (400, 400), "fish": (3000, 3000), "years": (5, 5)}


def study_over(survival, years="2031 2032 2033 2034 2035", **stock):
    histories = expected_histories(survival, **stock).items()
    return study_with(
        histories=[{"history": seen, "fish": fish, "occasion_years": years} for seen, fish in histories]
    )


def population_of(study):
    (population,) = Assessment(study).surveys.open_populations.values()
    return population


def kinds(study):
    return {caution.kind for caution in Assessment(study).cautions}


@pytest.mark.parametrize("view", [summary.overview, trends.answer])
def test_the_manager_is_told_of_a_die_off_and_of_a_good_year(view):
    assert "from 2032 to 2033 stands out as low: about 3" in words_in(view(Assessment(study_over(DIE_OFF))))
    assert "stands out as high" in words_in(view(Assessment(study_over((0.5, 0.9, 0.5, 0.5)))))


def test_a_steady_stock_draws_no_caution():
    assert not kinds(study_over(STEADY)) & {"unusual_year", "priors_matter"}


def test_a_pinned_study_keeps_the_numbers_that_release_1_1_0_gave():
    study = study_over(DIE_OFF)
    pinned = changed(study, settings=changed(study.settings, models="1.1"))
    series = Assessment(pinned).series
    assert [rate.value for rate in series.of("survival").values()] == pytest.approx(
        [0.7241604280627606, 0.31560747658766464, 0.7246296661658279], rel=1e-9
    )
    latest = series.years[2034].abundance
    assert (latest.value, latest.se) == pytest.approx((2589.7057153502674, 231.0235697068632), rel=1e-9)
    assert "unusual_year" not in kinds(pinned)
    assert population_of(pinned).audit.ladder[-1].step == "Adding survival by year"


def test_a_small_run_of_die_offs_holds_the_truth():
    runs = (open_populations.open_run("Die-off", seed) for seed in range(5000, 5020))
    held = [score.held for run in runs for score in run if score.of == "survival" and score.since == 0]
    assert np.mean(held) >= 0.85


def test_the_audit_of_a_steady_stock_gives_back_its_rates_and_counts():
    study = study_over(STEADY, fish=40_000, recruits=10_000)
    audit = population_of(study).audit
    assert audit.quantity == "Abundance in 2034"
    assert audit.ladder[0].estimate.value == pytest.approx(40_000, rel=0.01)
    assert audit.ladder[-1].estimate.value == Assessment(study).headline.estimate.value
    assert audit.coefficients[0][:3] == ("Mean survival", "", pytest.approx(logit(0.75), abs=0.03))
    assert audit.capture[0].chance == pytest.approx(0.3, abs=0.005)
    assert audit.counts[0][1:] == ("2031 to 2032", *[pytest.approx(40_000 * 0.3 * 0.75 * 0.3, rel=0.005)] * 2)
    assert [test.p > 0.9 for test in audit.fit_tests] == [True] * 3


def test_priors_that_matter_are_on_the_headline(monkeypatch):
    monkeypatch.setattr(audit_form, "MATERIAL_SHARE", 0.001)
    monkeypatch.setattr(audit_form, "_MATERIAL_SES", 0.001)
    study = study_over(DIE_OFF)
    assert population_of(study).audit.priors.matters
    assert "priors_matter" in {caution.kind for caution in Assessment(study).headline.estimate.cautions}


def test_marks_histories_hold_every_fish_with_those_not_put_back_negative():
    captures = over_years(np.random.default_rng(1), tagged=(0.6, 0.6)).captures
    (data,) = population_of(study_of(captures.to_csv(index=False))).audit.data
    assert sum(fish for _, fish in data.rows if fish < 0) == -(captures.Tag == "").sum()
    assert sum(abs(fish) * history.count("1") for history, fish in data.rows) == len(captures)


def test_histories_made_from_an_m_array_give_its_survival():
    # Of 1,000 fish released each year, 80% survive a year and half of those are caught.
    cells = {(2031, 2032): 400, (2031, 2033): 160, (2032, 2033): 400}
    study = study_with(
        events=[{"event": str(year), "caught": 1000, "released": 1000} for year in (2031, 2032, 2033)],
        m_array=[
            {"last_capture_event": str(last), "recapture_event": str(again), "recaptured": fish}
            for (last, again), fish in cells.items()
        ],
    )
    (data,) = population_of(study).audit.data
    assert fs.cormack_jolly_seber(dict(data.rows)).survival[0].value == pytest.approx(0.8, abs=1e-3)


def test_capture_by_a_gear_that_is_not_a_term_is_observed():
    draw = np.random.default_rng(1)
    captures = over_years(draw, **RICH).captures
    captures["Gear"] = np.where(captures.Tag.astype(int) % 2, "Fyke net", "Gillnet")
    captures = captures[(captures.Gear == "Fyke net") | (draw.random(len(captures)) < 0.5)]
    audit = population_of(study_of(captures.to_csv(index=False))).audit
    (by_gear,) = (profile for profile in audit.capture if profile.by == "gear")
    assert by_gear.chance[1] / by_gear.chance[0] == pytest.approx(0.5, abs=0.12)
    assert any("not a term" in note for note in audit.notes)


def test_yearly_surveys_joined_by_their_tags_are_audited_for_survival():
    captures = over_years(np.random.default_rng(1), events=2, **RICH | {"years": (3, 3)}).captures
    study = study_with()
    for year, of_year in captures.groupby(captures.Date.str[:4]):
        file = (f"lake {year}.csv", of_year.to_csv(index=False).encode())
        study = add_files(study, [file], year)
    assessment = Assessment(study)
    assert not assessment.surveys.over_years
    audit = population_of(study).audit
    assert audit.quantity == "Survival from 2032 to 2033"
    assert audit.ladder[-1].estimate.value == pytest.approx(assessment.series.years[2032].survival.value)


def test_one_season_is_audited_as_popan():
    study = study_over(STEADY, years="2031 " * 5, fish=40_000, recruits=10_000).with_choices(
        "", design="open"
    )
    audit = population_of(study).audit
    assert (audit.model, audit.priors) == ("POPAN model", None)
    assert [rung.estimate.value for rung in audit.ladder] == pytest.approx([80_000] * 2, rel=0.005)
    assert [term.estimate for term in audit.coefficients[:2]] == pytest.approx(logit([0.75, 0.3]), abs=0.01)
    assert [count.expected for count in audit.counts] == pytest.approx(
        [count.observed for count in audit.counts], rel=0.01
    )


def test_the_classical_series_is_audited_without_its_confounded_terms():
    audit = population_of(changed(study_over(DIE_OFF), yearly_estimates="joint")).audit
    assert audit.model == "Jolly-Seber model"
    assert [term.estimate for term in audit.coefficients] == pytest.approx(
        logit([0.75, 0.3, 0.75, 0.3, 0.3, 0.3]), abs=0.1
    )
