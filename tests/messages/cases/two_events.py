"""Two-event surveys with one weakness each."""

import datetime

import pandas as pd

import fishstock_core as fs
from fishstock_core.study.archive import open_study
from fishstock_core.study.model import Override, changed
from fishstock_core.survey.audit import PriorCheck
from tests.messages.cases.case import raises_caution
from tests.messages.cases.studies import (
    RECAPTURED,
    UNMARKED,
    as_text,
    by_event,
    dated,
    fish_sheet,
    in_turn,
    study_from,
    table,
    two_event_counts,
    with_cell,
    with_rows,
)
from tests.simulator import Truth
from tests.support import RELEASED, simulated, study_of, study_with

FISH = fish_sheet()
THREE_DAYS = tuple(datetime.date(2031, 6, day) for day in (2, 4, 6))
POOLED = Override(method="strata")


def by_stratum(*counts):
    return study_with(mark_recapture=table("stratum marked examined recaptured", *counts))


@raises_caution("lower_bound", "serious")
def no_recaptures():
    return two_event_counts(recaptured=0)


@raises_caution("few_recaptures")
def three_recaptures():
    return two_event_counts(recaptured=3)


@raises_caution("all_recaptured")
def every_marked_fish_again():
    return two_event_counts(marked=40, recaptured=40)


@raises_caution("below_fish_seen")
def bailey_with_most_fish_handled():
    return fs.bailey(20, 30, 20).cautions


@raises_caution("counts_implausible", "serious")
def millions_marked():
    return two_event_counts(3_000_000, 2_000_000, 500_000)


@raises_caution("other")
def warning_as_plain_text():
    return fs.Estimate(100, 25, warnings=("The river was in flood.",)).cautions


@raises_caution("override_refused")
def darroch_with_no_areas():
    return two_event_counts().with_choices("", override=Override(method="darroch"))


@raises_caution("year_conflict")
def year_set_against_the_dates():
    return study_from(dated(FISH, 2031)).with_choices("", year=2029)


@raises_caution("methods_changed")
def older_study_that_was_misread():
    return open_study("minus-99", (RELEASED / "1.0.0" / "minus-99.fishstock").read_bytes())


@raises_caution("priors_matter")
def estimate_that_wider_priors_double():
    stated = fs.Estimate(1000, 100**2)
    return PriorCheck(stated, stated, fs.Estimate(2000, 400**2)).cautions()


@raises_caution("not_asked")
def older_file_that_would_draw_a_question():
    study = study_from(with_cell(FISH, list(range(UNMARKED, UNMARKED + 5)), "Tag", "LV"))
    return changed(study, sources=tuple(changed(source, unasked=True) for source in study.sources))


@raises_caution("reading_unconfirmed")
def file_read_on_an_assumption():
    study, assumed = study_from(FISH), ("It was taken to have no header.",)
    return changed(study, sources=tuple(changed(source, assumed=assumed) for source in study.sources))


@raises_caution("not_closed")
def events_a_year_apart():
    return study_from(by_event(FISH, "Date", "2031-06-02", "2032-06-02"))


@raises_caution("lengths_unlike", "serious")
def second_event_in_centimeters():
    in_cm = (FISH.Length.astype(int) // 10).astype(str)
    return study_from(FISH.assign(Length=FISH.Length.mask(FISH.Event == "2", in_cm))).with_rules(
        "", length_unit="mm"
    )


@raises_caution("small_fish_untagged", "serious")
def small_fish_only_counted():
    small_fish = [(event, "", str(length)) for event in "12" for length in range(200, 240, 4)]
    return study_from(with_rows(FISH, *small_fish))


@raises_caution("marks_lost", "note")
def fallback_entered():
    return two_event_counts().with_choices("", fallback={"rate": 0.15, "se": 0.03})


@raises_caution("marks_lost", "serious")
def more_recaptures_than_marks_left():
    return two_event_counts().with_choices("", handling_deaths={"rate": 0.95})


@raises_caution("marks_lost")
def fallback_entered_for_three_occasions():
    return simulated(Truth(catchability=(-3, -3, -3), selectivity=(0, 0, 0)), dates=THREE_DAYS).with_choices(
        "", fallback={"rate": 0.1}
    )


@raises_caution("weeks_untested")
def fin_clips_over_weeks():
    week = FISH.index % 4 + FISH.Event.map({"1": 0, "2": 5})
    day = pd.Timestamp("2031-06-02") + pd.to_timedelta(7 * week, unit="D")
    clipped = FISH.assign(Date=day.dt.strftime("%Y-%m-%d"), Recapture="no").drop(columns="Tag")
    return study_from(with_cell(clipped, list(range(120, 160)), "Recapture", "yes"))


@raises_caution("tags_unknown")
def many_tags_never_released():
    return study_from(
        with_cell(FISH, list(range(UNMARKED, UNMARKED + 8)), "Tag", [f"9{n}0" for n in range(8)])
    )


@raises_caution("growth")
def growth_past_the_minimum_left_in():
    grown = (FISH.Length.astype(int) + 15 + FISH.index % 5).astype(str)
    study = study_from(FISH.assign(Length=FISH.Length.mask(FISH.Event == "2", grown)))
    return study.with_settings(min_length=300).with_choices("", growth_correction=False)


@raises_caution("growth")
def correction_with_two_recaptures():
    return study_from(fish_sheet(recaptured=2)).with_choices("", growth_correction=True)


@raises_caution("tags_lost")
def more_double_tagged_than_marked():
    return two_event_counts().with_table(
        "double_tags", table("double_tagged kept_both kept_one", (300, 20, 5))
    )


@raises_caution("size_untested")
def no_lengths():
    return study_from(FISH.assign(Sex="F").drop(columns="Length"))


@raises_caution("size_selective")
def selective_gear_and_a_break_beyond_the_fish():
    study = simulated(Truth(abundance=2000, catchability=(-1.5, -1.5), selectivity=(1.0, 1.0)))
    return study.with_choices("", override=Override(method="by_tests", length_breaks=(2000,)))


@raises_caution("unequal_capture")
def stratum_with_none_marked():
    counts = by_stratum(("A", 200, 200, 100), ("B", 200, 200, 10), ("C", 0, 50, 0))
    return counts.with_settings(estimate="agency")


@raises_caution("areas_untested")
def sixty_areas():
    return study_from(in_turn(FISH, "Area", *(f"Pool {number}" for number in range(60))))


@raises_caution("areas_untested")
def second_event_with_no_areas():
    placed = in_turn(FISH[FISH.Event == "1"], "Area", "Upper", "Lower")
    return study_of(("mark.csv", as_text(placed)), ("recap.csv", as_text(FISH[FISH.Event == "2"])))


@raises_caution("darroch_capture")
def impossible_marking_stratum():
    return fs.darroch([100, 100], [40, 400], [[20, 5], [10, 30]]).total.cautions


@raises_caution("methods_disagree")
def unlike_strata_pooled():
    return by_stratum(("A", 200, 200, 100), ("B", 200, 200, 10)).with_choices("", override=POOLED)


@raises_caution("not_confirmed", "note")
def slightly_unlike_strata_pooled():
    return by_stratum(("A", 400, 400, 130), ("B", 400, 400, 80)).with_choices("", override=POOLED)


@raises_caution("model_failed", "note")
def model_pinned_with_nothing_to_model():
    return two_event_counts().with_settings(estimate="model")


@raises_caution("rests_on_few_fish")
def gear_that_misses_large_fish():
    return simulated(Truth(abundance=3000, catchability=(-1.5, -1.5), selectivity=(-1.5, -1.5)))


@raises_caution("thin_strata", "serious")
def large_stratum_with_no_recaptures():
    return by_stratum(("A", 100, 100, 30), ("B", 200, 200, 0))


@raises_caution("thin_strata")
def small_stratum_with_no_recaptures():
    return by_stratum(("A", 400, 400, 60), ("B", 40, 40, 0))


@raises_caution("model_failed")
def clipped_fish_found_where_none_was_marked():
    clipped = in_turn(FISH, "Area", "Upper", "Middle").assign(Recapture="no").drop(columns="Tag")
    clipped = with_cell(clipped, list(range(120, 160)), "Recapture", "yes")
    return study_from(with_cell(clipped, [RECAPTURED, UNMARKED], "Area", "Lower"))


@raises_caution("growth")
def long_gap_with_no_fish_measured_twice():
    unmeasured = with_cell(FISH, list(range(120, 160)), "Length", "")
    return study_from(by_event(unmeasured, "Date", "2031-06-02", "2031-08-02")).with_settings(min_length=300)


@raises_caution("tags_lost")
def double_tags_that_lose_only_the_second():
    second_tags = FISH.Tag.map(lambda tag: tag and f"5{tag.zfill(3)}")
    return study_from(with_cell(FISH.assign(**{"Tag 2": second_tags}), list(range(120, 135)), "Tag 2", ""))


@raises_caution("darroch_capture")
def stratum_with_every_fish_marked():
    return fs.darroch([100, 100], [30, 300, 200], [[20, 3, 2], [10, 30, 20]]).total.cautions


@raises_caution("poor_fit")
def marked_fractions_that_no_mixing_explains():
    return fs.darroch([200, 200], [200, 900, 200], [[40, 20, 2], [2, 20, 40]]).total.cautions


@raises_caution("few_recaptures")
def darroch_with_ten_recaptures():
    return fs.darroch([100, 100], [100, 100], [[4, 1], [1, 4]]).total.cautions
