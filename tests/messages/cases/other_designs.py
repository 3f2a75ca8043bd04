"""Closed, open and removal surveys with one weakness each."""

import fishstock_core as fs
from fishstock_core.study.model import changed
from tests.messages.cases.case import raises_caution
from tests.messages.cases.studies import (
    EVEN_HISTORIES,
    history_counts,
    removal_passes,
    table,
    tagged_over_years,
)
from tests.methods.open.expected_years import expected_histories
from tests.support import study_with

# The catch of new fish falls by half each time, and few marked fish come back.
TRAP_SHY = {"100": 162, "110": 18, "101": 18, "111": 2, "010": 90, "011": 10, "001": 50}
# Most fish are seen once or every time.
UNLIKE_FISH = {"1000": 60, "0100": 60, "0010": 60, "0001": 60, "1111": 40, "1100": 5, "0011": 5, "1001": 5}
# Fish come and go, so that few of those caught first are caught last.
PASSING_THROUGH = {
    "1000": 60,
    "1100": 40,
    "0100": 30,
    "0110": 40,
    "0010": 30,
    "0011": 40,
    "0001": 60,
    "1110": 5,
    "0111": 5,
    "1010": 3,
    "0101": 3,
}


def over_years(fish_by_history):
    """An open population, with one occasion a year from 2031."""
    occasions = len(next(iter(fish_by_history)))
    return history_counts(fish_by_history, occasion_years=" ".join(str(2031 + i) for i in range(occasions)))


@raises_caution("closure_assumed", "note")
def histories_with_no_dates():
    return history_counts(EVEN_HISTORIES)


@raises_caution("heterogeneity", "note")
def only_totals_by_occasion():
    return study_with(occasions=table("caught recaptured", (100, 0), (100, 20), (100, 36)))


@raises_caution("heterogeneity")
def fish_seen_once_or_always():
    return fs.closed_models(UNLIKE_FISH).cautions


@raises_caution("behavior_model")
def fish_that_grow_wary():
    return fs.closed_models(TRAP_SHY).cautions


@raises_caution("rival_model")
def fish_that_surely_grew_wary():
    return history_counts({history: fish // 2 for history, fish in TRAP_SHY.items()} | {"010": 50})


@raises_caution("priors_matter", "note")
def wary_fish_that_wider_priors_would_believe_in():
    return history_counts({history: fish // 6 for history, fish in TRAP_SHY.items() if fish >= 6})


@raises_caution("rival_model", "note")
def wary_fish_or_falling_effort():
    return history_counts({history: fish // 6 for history, fish in TRAP_SHY.items() if fish >= 6})


@raises_caution("few_occasions")
def jackknife_on_three_occasions():
    return fs.closed_models(EVEN_HISTORIES)["Mh"].abundance.cautions


@raises_caution("not_closed")
def fish_passing_through():
    return history_counts(PASSING_THROUGH)


@raises_caution("few_recaptures")
def schnabel_with_three_recaptures():
    return fs.schnabel([30, 30, 30], [0, 1, 2]).cautions


@raises_caution("below_fish_seen", "serious")
def schnabel_with_a_late_flood_of_new_fish():
    return fs.schnabel([10, 10, 10, 100], [0, 10, 10, 10], plus_one=True).cautions


@raises_caution("no_year", "note")
def open_population_with_no_years():
    return history_counts(PASSING_THROUGH).with_choices("", design="open")


@raises_caution("poor_fit")
def unlike_fish_over_years():
    return over_years(UNLIKE_FISH | {"1010": 5, "0101": 5, "0110": 5})


@raises_caution("few_recaptures")
def few_tags_over_years():
    return over_years({"100": 50, "010": 50, "001": 50, "110": 4, "011": 4, "101": 2, "111": 1})


@raises_caution("tags_unlinked", "serious")
def year_whose_tags_match_no_other():
    return over_years(
        {"1000": 100, "0100": 100, "0010": 100, "0001": 200, "1100": 40, "0110": 40, "1010": 20}
    )


@raises_caution("unusual_year")
def die_off_after_the_second_year():
    return over_years(expected_histories((0.75, 0.3, 0.75, 0.75)))


@raises_caution("tags_shed", "note")
def tags_shed_over_years():
    return tagged_over_years(tag_loss=0.1)


@raises_caution("at_bound")
def no_fish_ever_missed():
    return fs.cormack_jolly_seber({"100": 40, "110": 30, "111": 30}).capture[0].cautions


@raises_caution("removal_assumed", "note")
def three_passes():
    return removal_passes(120, 60, 30)


@raises_caution("lower_bound", "serious")
def rising_catch():
    return removal_passes(30, 40, 50)


@raises_caution("lower_bound", "serious")
def one_pass():
    return removal_passes(30)


@raises_caution("weak_depletion")
def catch_that_hardly_falls():
    return removal_passes(30, 27, 24)


@raises_caution("poor_fit")
def catch_that_falls_unevenly():
    return removal_passes(200, 20, 60)


@raises_caution("heavy_depletion")
def delury_with_half_taken_each_pass():
    return fs.delury([120, 60, 30], [1, 1, 1]).cautions


@raises_caution("unequal_effort")
def two_passes_of_unlike_effort():
    return study_with(removal=table("pass caught effort", (1, 120, 60), (2, 40, 30)))


@raises_caution("empty_sites", "note")
def site_with_no_fish():
    passes = [("Riffle", 1, 60), ("Riffle", 2, 20), ("Pool", 1, 0), ("Pool", 2, 0)]
    return study_with(removal=table("stratum pass caught", *passes))


@raises_caution("below_fish_seen")
def leslie_with_a_late_catch():
    return fs.leslie([100, 2, 20], [1, 1, 10]).cautions


@raises_caution("rival_model")
def classical_models_that_disagree():
    return fs.closed_models(
        {"100": 60, "110": 2, "101": 2, "010": 20, "011": 6, "001": 20, "111": 1}
    ).cautions


@raises_caution("survival_above_one")
def jolly_seber_with_many_fish_missed():
    return (
        fs.jolly_seber([100, 100, 100], [100, 100, 100], [[0, 10, 20], [0, 0, 10], [0, 0, 0]])
        .survival[0]
        .cautions
    )


@raises_caution("tags_lost")
def shed_tags_in_the_classical_estimates():
    return changed(tagged_over_years(tag_loss=0.1), yearly_estimates="joint")
