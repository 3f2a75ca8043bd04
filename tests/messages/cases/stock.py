"""Compositions, life histories and series of years with one weakness each."""

import pandas as pd

from fishstock_core.assessment import Assessment
from fishstock_core.methods.fishery.lake_yield import lake_yield
from fishstock_core.methods.life_history.catch_curve import catch_curve
from fishstock_core.stock.year_comparison import compare_years
from fishstock_core.study.model import Lake, Objective, changed
from tests.messages.cases.case import raises_caution
from tests.messages.cases.studies import (
    as_text,
    dated,
    fish_sheet,
    in_turn,
    next_year_sheet,
    study_from,
    table,
    tagged_over_years,
    two_event_counts,
    with_cell,
    yearly_surveys,
)
from tests.support import study_of, study_with

FISH, NEXT_YEAR = fish_sheet(), next_year_sheet()
AGE_SAMPLE = "ages.csv", as_text(in_turn(NEXT_YEAR, "Age", "3", "4", "5")[["Length", "Age"]])


def counts_by_year(*counts):
    return study_with(mark_recapture=table("year marked examined recaptured", *counts))


def two_surveys_of_one_year():
    counts = [("Upper", 2031, 200, 200, 40), ("Lower", 2031, 150, 150, 30)]
    return study_with(mark_recapture=table("experiment year marked examined recaptured", *counts))


def with_ages(study):
    """With 60 fish of age 3 and 40 of age 4 sampled in each of 2031 and 2032."""
    counts = [(2031, "3", 60), (2031, "4", 40), (2032, "3", 60), (2032, "4", 40)]
    return study.with_table("age_counts", table("year age sampled", *counts))


def entered_years(*figures):
    return study_with(yearly=table("year abundance abundance_se survival survival_se", *figures))


@raises_caution("composition_biased")
def strata_with_one_age_sample():
    strata = table("stratum marked examined recaptured", ("A", 200, 200, 100), ("B", 200, 200, 20))
    return study_with(mark_recapture=strata, age_counts=table("age sampled", ("3", 60), ("4", 40)))


@raises_caution("composition_biased")
def only_small_fish_aged():
    return study_from(FISH.assign(Age=FISH.Length.map(lambda mm: "3" if int(mm) < 320 else "")))


@raises_caution("age_length_key", "note")
def ages_taken_by_length():
    return only_small_fish_aged.build()


@raises_caution("age_length_key")
def ages_taken_by_length_under_earlier_models():
    return only_small_fish_aged.build().with_settings(models="1.1")


@raises_caution("composition_sparse")
def five_fish_aged():
    return study_from(with_cell(FISH, list(range(50, 55)), "Age", "4"))


@raises_caution("separate_sample", "note")
def ages_from_other_fish():
    return study_of(as_text(FISH), AGE_SAMPLE)


@raises_caution("sample_only", "note")
def ages_and_no_survey():
    return study_of(AGE_SAMPLE)


@raises_caution("sizes_not_assessed")
def length_below_the_smallest_fish():
    return study_from(FISH).with_settings(at_or_above=150)


@raises_caution("growth_extrapolated", "note")
def only_young_fish_measured():
    # A curve that levels off at 900 mm, with a growth rate of 0.1.
    means = [(1, 86, 30), (2, 163, 30), (3, 233, 30), (4, 297, 30), (5, 354, 30)]
    return study_with(length_at_age=table("age mean_length_mm sampled", *means))


@raises_caution("catch_curve_rises")
def more_old_fish_than_young():
    return catch_curve([3, 4, 5], [10, 20, 45]).total_mortality.cautions


@raises_caution("places_differ", "serious")
def two_lakes():
    return (
        yearly_surveys(FISH, NEXT_YEAR)
        .with_choices("2031", place="Long Lake")
        .with_choices("2032", place="Round Lake")
    )


@raises_caution("species_differ", "serious")
def grayling_then_burbot():
    return yearly_surveys(FISH.assign(Species="Grayling"), NEXT_YEAR.assign(Species="Burbot"))


@raises_caution("areas_differ")
def one_area_changed():
    return yearly_surveys(
        in_turn(FISH, "Area", "Upper", "Lower"), in_turn(NEXT_YEAR, "Area", "Upper", "Mouth")
    )


@raises_caution("length_kinds_differ")
def fork_then_total_length():
    return yearly_surveys(
        FISH.rename(columns={"Length": "Fork Length"}), NEXT_YEAR.rename(columns={"Length": "Total Length"})
    )


@raises_caution("sizes_differ")
def no_small_fish_in_one_year():
    return yearly_surveys(FISH, next_year_sheet(shortest=320))


@raises_caution("same_fish")
def one_year_copied():
    return yearly_surveys(FISH, next_year_sheet(shortest=250))


@raises_caution("several_surveys")
def surveys_not_listed_as_sections():
    return two_surveys_of_one_year()


@raises_caution("years_pooled", "serious")
def two_years_added_as_sections():
    sections = table("experiment subsection", ("2031", "Upper"), ("2032", "Lower"))
    return counts_by_year((2031, 200, 200, 40), (2032, 150, 150, 30)).with_table("sample_areas", sections)


@raises_caution("no_year")
def undated_survey_beside_history():
    return two_event_counts().with_table("yearly", table("year abundance", (2030, 900)))


@raises_caution("years_not_linked", "note")
def no_tag_seen_in_a_second_year():
    return study_from(pd.concat([dated(FISH, 2031), dated(NEXT_YEAR, 2032)]))


@raises_caution("one_event")
def year_with_only_its_marking():
    return study_from(pd.concat([dated(FISH, 2031), dated(NEXT_YEAR[NEXT_YEAR.Event == "1"], 2032)]))


@raises_caution("years_joint", "note")
def years_joined_by_their_ages():
    study = counts_by_year((2031, 200, 200, 40), (2032, 200, 200, 40))
    aged = with_ages(study)
    return changed(aged, yearly_estimates="joint")


@raises_caution("entered_history", "note")
def earlier_year_entered():
    return two_event_counts(year=2031).with_table("yearly", table("year abundance", (2030, 900)))


@raises_caution("entered_replaces_own", "note")
def entered_figure_near_the_estimate():
    return two_event_counts(year=2031).with_table("yearly", table("year abundance", (2031, 1000)))


@raises_caution("entered_replaces_own")
def entered_figure_far_from_the_estimate():
    return two_event_counts(year=2031).with_table("yearly", table("year abundance", (2031, 5000)))


@raises_caution("not_independent", "note")
def two_years_of_one_set_of_tags():
    return compare_years(Assessment(tagged_over_years()).surveys, 2032, 2033).cautions


@raises_caution("lower_bound", "note")
def rates_from_a_year_with_no_recaptures():
    study = counts_by_year((2031, 200, 200, 0), (2032, 200, 200, 40))
    return with_ages(study)


@raises_caution("survival_above_one")
def more_survivors_than_there_were_fish():
    study = counts_by_year((2031, 100, 100, 40), (2032, 200, 200, 40))
    return with_ages(study)


@raises_caution("negative_recruitment")
def stock_that_fell_by_more_than_its_deaths():
    return entered_years((2031, 1000, 100, 0.8, 0.05), (2032, 500, 50))


@raises_caution("negative_natural_mortality")
def harvest_above_all_deaths():
    study = entered_years((2031, 1000, 100, 0.9, 0.05), (2032, 1000, 100))
    return study.with_table("harvest", table("year harvest", (2031, 400)))


@raises_caution("years_joint")
def tags_of_all_years_against_one_years_own():
    # Few tags pass from year to year, so together the years suggest far more fish than any does alone.
    sheets = [dated(fish_sheet(first_tag=1000 * i + 1), 2031 + i) for i in range(3)]
    old_fish = [
        sheets[0][50:54].assign(Date="2032-06-02"),
        sheets[0][60:70].assign(Date="2033-06-02"),
        sheets[1][50:60].assign(Date="2033-06-02"),
    ]
    return changed(study_from(pd.concat([*sheets, *old_fish])), yearly_estimates="joint")


@raises_caution("sizes_differ")
def minimum_length_beside_an_entered_section():
    sections = table("experiment subsection abundance", ("2031", "Upper"), ("Mouth", "Lower", 500))
    return yearly_surveys(FISH).with_table("sample_areas", sections).with_settings(min_length=300)


@raises_caution("several_surveys")
def survey_left_out_of_the_sections():
    return two_surveys_of_one_year().with_table(
        "sample_areas", table("experiment subsection", ("Upper", "Upper"))
    )


@raises_caution("yield_error_unknown", "note")
def yield_by_lesters_model():
    return lake_yield(900, 2, "lester", air_c=-2, mean_depth_m=15, max_depth_m=40).fish.cautions


@raises_caution("yield_over_cap")
def yield_objective_for_a_small_stock():
    study = changed(counts_by_year((2031, 100, 100, 20)), lake=Lake(area_ha=900, mean_weight_kg=2))
    return study.with_what_if(objectives=(Objective(measure="yield"),))


@raises_caution("harvest_weak", "warning")
def harvests_of_few_responses():
    return study_with(harvest=table("year harvest responses", (2030, 40, 9), (2031, 0, 7)))


@raises_caution("no_current_harvest", "warning")
def one_harvest_of_few_responses():
    return study_with(harvest=table("year harvest responses", (2031, 0, 7)))
