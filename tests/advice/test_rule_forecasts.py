"""Forecasts of rules by season, part and size class, by hand, and the refusal of those that have none."""

import pytest

from fishstock_core.advice import regulations
from fishstock_core.advice.answers.answer import answers_of
from fishstock_core.advice.rules import trigger
from fishstock_core.assessment import Assessment
from fishstock_core.stock.harvest_record import record_of
from fishstock_core.study.model import Regulation, WhatIf, changed
from fishstock_ui.exhibits.advice import answers
from tests.advice.test_next_season import CREEL, NOW, RARELY_FULL, STOCK, SUMMER, season

WITH_CREEL = STOCK.with_table("bag", CREEL)
JULY, WINTER = {"start": (7, 1), "end": (7, 31)}, {"start": (11, 1), "end": (3, 31)}
CLOSED_WINTER = changed(NOW, seasons=[WINTER | {"rule": "closed"}])
# The creel's anglers keep 219 fish, and would keep 157 at two a day and 98 at one.
AT_TWO, AT_ONE = 157 / 219 - 1, 98 / 219 - 1


def datum_wanted(now, rules, **plan):
    study = STOCK.with_what_if(status_quo=now, proposals=(changed(now, **rules),), **plan)
    return Assessment(study).what_if().scenarios[1].fishery.error.datum


@pytest.mark.parametrize(
    ("rules", "change"),
    [
        ({"seasons": [JULY | {"bag_limit": 2}]}, 0.4 * AT_TWO),
        ({"bag_limit": 1, "seasons": [JULY | {"bag_limit": 2}]}, 0.4 * AT_TWO + 0.6 * AT_ONE),
        ({"special_rules": [{"share": 0.25, "bag_limit": 1}]}, 0.25 * AT_ONE),
        ({"special_rules": [{"share": 0.25}, {"share": 0.1, "rule": "closed"}]}, -0.35),
        ({"catch_and_release": 1, "special_rules": [{"share": 0.1, "bag_limit": 1}]}, 0.1 * 98 / 219 - 1),
        ({"one_over": 200, "over_limit": 5}, 0),
    ],
)
def test_a_bag_for_part_of_the_effort_acts_on_that_part(rules, change):
    assert season(WITH_CREEL, entered={}, effort=SUMMER, **rules).change.median == pytest.approx(change)


def test_a_minimum_in_july_protects_its_sizes_from_julys_effort():
    """July has 40% of the effort, and 70% of the fish are under 300 mm."""
    proposed = season(effort=SUMMER, seasons=[JULY | {"min_length": 300}])
    assert proposed.change.median == pytest.approx(-0.4 * 0.7, abs=0.002)


def test_opened_dates_add_the_effort_expected_under_the_rules_of_those_dates():
    assert season(now=CLOSED_WINTER, seasons=(), opened_effort=0.2).change.median == pytest.approx(0.2)
    one_a_day = [WINTER | {"bag_limit": 1}]
    proposed = season(WITH_CREEL, CLOSED_WINTER, {}, seasons=one_a_day, opened_effort=0.2)
    assert proposed.change.median == pytest.approx(0.2 * 98 / 219)


def test_opening_a_reach_that_would_have_a_fifth_of_the_effort_adds_a_quarter():
    now = changed(NOW, special_rules=[{"rule": "closed", "share": 0.2}])
    assert season(now=now, special_rules=()).change.median == pytest.approx(0.25)


def test_a_ban_on_bait_in_july_spares_julys_released_fish():
    rules = Regulation(gear="bait", seasons=[JULY | {"gear": "no_bait"}])
    fishery = regulations.fishery(rules, WhatIf(effort_by_month=SUMMER), 1, 5)
    assert fishery.release_mortality == pytest.approx(0.6 * 0.15 + 0.4 * 0.05)


@pytest.mark.parametrize(
    ("now", "rules", "datum"),
    [
        ({}, {"annual_limit": 5}, "keeps in a year"),
        ({"annual_limit": 5}, {"annual_limit": None}, "keeps in a year"),
        ({}, {"possession_limit": 5}, "whole trip"),
        ({}, {"combined_limit": 5}, "every species"),
        ({}, {"trigger_above": 100, "trigger_bag": 1}, "would fire"),
        ({}, {"in_words": "No chumming"}, "effort or catch rate"),
        ({}, {"special_rules": [{}]}, "share of the effort"),
        ({"special_rules": [{}]}, {"special_rules": []}, "share of the effort"),
        ({"special_rules": [{"bag_limit": 1}]}, {"bag_limit": 2}, "share of the effort"),
        ({"bag_limit": 0, "special_rules": [{"bag_limit": 1}]}, {}, "share of the effort"),
        ({}, {"seasons": [JULY | {"bag_limit": 1}]}, "each month"),
        ({"seasons": [JULY]}, {"seasons": []}, "each month"),
        ({"seasons": [JULY | {"bag_limit": 1}]}, {"bag_limit": 2}, "each month"),
        ({"seasons": CLOSED_WINTER.seasons}, {"seasons": []}, "opened dates"),
        ({}, {"small_under": 150, "small_bag": 10}, "small ones"),
    ],
)
def test_a_forecast_that_cannot_be_made_names_its_datum(now, rules, datum):
    assert datum in datum_wanted(changed(NOW, **now), rules, entered=RARELY_FULL)


@pytest.mark.parametrize(
    "rules", [{"seasons": [JULY | {"bag_limit": 1}]}, {"small_under": 300, "small_bag": 1}]
)
def test_a_bag_by_season_or_size_needs_a_creel(rules):
    assert "creel" in datum_wanted(NOW, rules, effort_by_month=SUMMER)


@pytest.mark.parametrize(
    "standing",
    [
        {"annual_limit": 5, "possession_limit": 10, "combined_limit": 10},
        {"trigger_above": 100, "trigger_bag": 1},
        {"in_words": "No chumming"},
        {"special_rules": [{"applies_to": "the inlet"}]},
        {"seasons": [JULY, WINTER | {"gear": "no_bait"}]},
    ],
)
def test_a_current_rule_that_stays_does_not_block_the_forecast(standing):
    assert season(WITH_CREEL, changed(NOW, **standing), {}, bag_limit=2).change.median == pytest.approx(
        AT_TWO
    )


def test_release_only_needs_no_datum_whatever_it_drops():
    assert season(now=changed(NOW, annual_limit=5), annual_limit=None, bag_limit=0).change.median == -1


def test_a_bag_cannot_rise_past_the_combined_limit():
    assert season(WITH_CREEL, changed(NOW, combined_limit=5), {}, bag_limit=10).change.median == 0


def test_earlier_rules_that_could_not_be_forecast_still_give_a_fishery():
    earlier = Regulation(bag_limit=2, annual_limit=4)
    plan = WhatIf(past_rules=(earlier,), status_quo=changed(CLOSED_WINTER, from_year=2010))
    assert regulations.fishery(plan.past_rules[0], plan, 1, 5).bag == 2


def test_a_rule_for_half_of_the_effort_is_projected_between_none_and_all():
    now = changed(NOW, one_over=350)
    halves = [changed(now, special_rules=[{"share": share, "min_length": 300}]) for share in (0.5, 1)]
    proposals = (*halves, changed(now, min_length=300))
    study = WITH_CREEL.with_what_if(status_quo=now, proposals=proposals, entered={"harvest": 1000}, draws=100)
    comparison = Assessment(study).what_if()
    none, half, everywhere, general = (outcome.run.fish[-1].mean() for outcome in comparison.outcomes)
    assert len(comparison.scenarios[1].fishery.legal_zones) == 3
    assert everywhere == general > none
    assert 0.35 < (half - none) / (general - none) < 0.55


RECORD = STOCK.with_table(
    "harvest",
    [
        {"year": year, "harvest": harvest, "catch": harvest + 400, "responses": responses}
        for year, harvest, responses in [
            (2011, 120, 40),
            (2012, 130, 8),
            (2013, 90, 40),
            (2015, 150, 40),
            (2016, 100, 40),
        ]
    ],
)


@pytest.mark.parametrize(
    ("fields", "judged", "fired"),
    [
        ({}, 5, [2011, 2012, 2015]),
        ({"trigger_years": 2}, 3, [2012]),
        ({"trigger_years": 2, "trigger_counts": "deaths"}, 3, [2012, 2013, 2016]),
    ],
)
def test_a_trigger_fires_in_years_that_end_a_run_over_its_figure(fields, judged, fired):
    """Deaths are the harvest and 20 released fish."""
    firings = trigger.firings(Regulation(trigger_above=100, trigger_bag=1, **fields), record_of(RECORD))
    assert (len(firings.judged), [year.year for year in firings.fired]) == (judged, fired)


def test_the_answer_says_how_often_a_trigger_would_have_fired():
    proposal = Regulation(trigger_above=100, trigger_bag=1)
    study = RECORD.with_what_if(status_quo=Regulation(bag_limit=5), proposals=(proposal,))
    answer = answers.in_full(answers_of(Assessment(study).what_if())[1]).text
    assert "by at most 80%" in answer
    assert (
        "In the 5 recorded years that can be judged, the trigger would have fired 3 times, "
        "in 2011, 2012 and 2015. In 1 of those "
        "years, too few anglers responded for the figure to be relied on."
    ) in answer
    assert trigger.firings(changed(proposal, trigger_fishery="the winter fishery"), record_of(RECORD)) is None
