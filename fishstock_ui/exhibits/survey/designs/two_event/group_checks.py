"""Tests of equal capture between sexes, between strata entered as counts, and between gears."""

from fishstock_core.errors import InputError
from fishstock_core.messages import capitalised
from fishstock_core.survey.designs.two_event.survey import TwoEvent
from fishstock_core.survey.fish.diagnostics import GroupSelectivity
from fishstock_ui.exhibits.blocks import QUESTION_COLUMN, Exhibit, Note, Table, Text
from fishstock_ui.exhibits.significance import TEST_COLUMNS, test_cells
from fishstock_ui.exhibits.survey.designs.two_event.size_checks import case_in_words

_QUESTION_COLUMNS = [QUESTION_COLUMN, *TEST_COLUMNS]


def groups(survey: TwoEvent) -> Exhibit:
    """The tests by sex, by stratum and by gear that the data allow, or a refusal if they allow none."""
    alpha = survey.settings.alpha
    exhibit: Exhibit = []
    if survey.sex:
        exhibit += _selection_by("sex", survey.sex, alpha)
    if survey.groups:
        exhibit += _selection_by("stratum", survey.groups, alpha)
    exhibit += selection_by_gear(survey)
    if not exhibit:
        raise InputError("These tests need a sex column, or two or more gears within an event.")
    return exhibit


def _selection_by(trait: str, selectivity: GroupSelectivity, alpha: float) -> Exhibit:
    """The case, the counts and the three tests, where `trait` is "sex" or "stratum"."""
    if case := selectivity.case:
        text = f"By {trait}, the tests show {case_in_words(case)}: Case {case.numeral} in the 2011 scheme."
    else:
        text = f"Selection by {trait} cannot be fully tested with these counts."
    questions = (
        f"Did the second event favor one {trait}?",
        f"Did the first event favor one {trait}?",
        f"Did the two events differ by {trait}?",
    )
    rows = [(question, *test_cells(test, alpha)) for question, test in zip(questions, selectivity.tests)]
    exhibit: Exhibit = [
        Text(text),
        _capture_table(trait, selectivity),
        Table(f"Tests of selection by {trait}", _QUESTION_COLUMNS, rows),
    ]
    if any(test and test.sparse for test in selectivity.tests):
        exhibit.append(Note("Some expected counts are small, so p is only approximate."))
    return exhibit


def _capture_table(trait: str, selectivity: GroupSelectivity) -> Table:
    rows = []
    for group, marked, examined, recaptured in zip(
        selectivity.names, selectivity.marked, selectivity.examined, selectivity.recaptured
    ):
        recapture_rate = recaptured / marked if marked else None
        marked_fraction = recaptured / examined if examined else None
        rows.append((group, marked, examined, recaptured, recapture_rate, marked_fraction))
    columns = [
        (capitalised(trait), "text"),
        ("Marked", "count"),
        ("Examined", "count"),
        ("Recaptured", "count"),
        ("Recapture rate", "%1"),
        ("Marked fraction", "%1"),
    ]
    return Table(f"Capture by {trait}", columns, rows)


def selection_by_gear(survey: TwoEvent) -> Exhibit:
    """Nothing unless an event had two or more gears."""
    by_marking_gear, by_examining_gear = survey.gears
    if not by_marking_gear and not by_examining_gear:
        return []
    tests = {
        "Did the gear that marked a fish change its chance of recapture?": by_marking_gear,
        "Did the gears of the second event find different marked fractions?": by_examining_gear,
    }
    rows = [(question, *test_cells(test, survey.settings.alpha)) for question, test in tests.items()]
    note = (
        "A yes means that the gears reach different fish, or that one harms them. The capture model allows "
        "for the first, where each event used several gears."
    )
    return [Table("Tests of gear selectivity", _QUESTION_COLUMNS, rows, note)]
