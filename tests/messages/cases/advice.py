"""Regulation proposals with one weakness each in what they are judged from."""

from fishstock_core.study.model import Objective, Regulation, changed
from tests.messages.cases.case import raises_caution
from tests.messages.cases.studies import CREEL, fishery, table


@raises_caution("no_what_if")
def catch_under_the_harvest():
    return fishery().with_what_if(entered={"harvest": 30, "catch": 20})


@raises_caution("harvest_over_bag", "serious")
def three_fish_a_day_under_a_bag_of_one():
    return fishery(creel=(), bag_limit=1).with_table(
        "harvest", table("year harvest angler_days", (2031, 30, 10))
    )


@raises_caution("old_survey")
def survey_from_long_before_the_proposals():
    return fishery(creel=()).with_table("harvest", []).with_what_if(first_year=2039)


@raises_caution("objective_not_judged")
def objective_for_fish_too_small_to_be_surveyed():
    return fishery().with_what_if(objectives=(Objective(length_mm=150, number=100),))


@raises_caution("harvest_too_large")
def harvest_above_the_stock():
    return fishery().with_table("harvest", table("year harvest", (2031, 5000)))


@raises_caution("old_harvest")
def harvest_from_long_before():
    return fishery().with_table("harvest", table("year harvest", (2020, 30)))


@raises_caution("catch_unused", "note")
def catch_below_the_harvest():
    return fishery().with_table("harvest", table("year harvest catch", (2031, 30, 20)))


@raises_caution("other_start", "note")
def entered_figure_for_the_surveyed_year():
    study = fishery().with_table("yearly", table("year abundance abundance_se", (2031, 420, 40)))
    return changed(study, yearly_estimates="joint")


@raises_caution("rules_not_stated", "note")
def no_current_limit():
    return fishery(bag_limit=None)


@raises_caution("no_creel")
def average_bag_in_place_of_a_creel():
    return fishery(creel=()).with_what_if(entered={"kept_per_angler": 0.8})


@raises_caution("small_creel")
def creel_of_twenty_anglers():
    return fishery(creel=((0, 10), (1, 5), (2, 3), (3, 2)))


@raises_caution("creel_over_limit")
def anglers_over_the_limit():
    return fishery(bag_limit=3)


@raises_caution("creel_without_zeros", "note")
def only_successful_anglers():
    return fishery(creel=CREEL[1:])


@raises_caution("bag_extrapolated")
def higher_limit_proposed():
    return fishery().with_what_if(proposals=(Regulation(bag_limit=10),))


@raises_caution("sizes_opened")
def lower_minimum_length_proposed():
    return fishery(min_length=12).with_what_if(status_quo=Regulation(bag_limit=5, min_length=15))


@raises_caution("sizes_kept_assumed", "note")
def minimum_length_proposed():
    return fishery(min_length=14)


@raises_caution("inputs_assumed")
def one_survey_with_no_ages():
    return fishery()


@raises_caution("inputs_assumed", "note")
def one_survey_with_lengths_at_age():
    means = [(3, 267, 30), (4, 314, 30), (5, 350, 30), (6, 379, 30), (7, 401, 30), (8, 418, 30)]
    return fishery().with_table("length_at_age", table("age mean_length_mm sampled", *means))


@raises_caution("harvest_too_large")
def harvest_under_catch_and_release():
    return fishery().with_what_if(status_quo=Regulation(catch_and_release=1))


@raises_caution("sizes_kept_assumed", "note")
def minimum_length_with_small_fish_unassessed():
    return fishery(min_length=14).with_settings(min_length=300)


@raises_caution("poor_fit")
def history_that_swings():
    history = [(2029, 300, 30), (2030, 450, 30)]
    return fishery().with_table("yearly", table("year abundance abundance_se", *history))
