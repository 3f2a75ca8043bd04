"""A two-event survey's exhibits and controls for a reader of inches, and for one who gets no remedies."""

import re

import numpy as np
import pytest

from fishstock_core.assessment import Assessment
from fishstock_core.errors import InputError
from fishstock_core.messages import Reader, references
from fishstock_core.study.model import Override
from fishstock_ui.exhibits import units
from fishstock_ui.exhibits.blocks import Figure, Table
from fishstock_ui.exhibits.rendering import references_of, rendered, texts_of
from fishstock_ui.exhibits.survey.designs.two_event import (
    area_checks,
    estimates,
    growth_checks,
    length_breaks,
    size_checks,
    trust,
)
from fishstock_ui.exhibits.survey.registry import exhibits_of
from tests.simulator import Truth
from tests.support import simulated, study_with, survey_of, words_in
from tests.ui.app import go, open_tab, start

# A round number of mm to the inch lets the expected lengths be worked out by eye.
PER_INCH = 25
BOARD = Reader(PER_INCH, gets_remedies=False)
GROWING = Truth(abundance=3000, catchability=(-1.5, -1.5), area_effect=(0, 0), movement=0.3, growth_mm=12.5)


@pytest.fixture(scope="module")
def study():
    """Fish that grew half an inch, with a minimum length of 9 inches and breaks at 11 and 12."""
    override = Override(method="strata", length_breaks=(275, 300), reason="As in past years.")
    return simulated(GROWING).with_settings(min_length=225, draws=200).with_choices("", override=override)


@pytest.fixture(scope="module")
def survey(study):
    return survey_of(study)


def first(block_type, exhibit):
    return next(block for block in exhibit if isinstance(block, block_type))


def in_inches(study, page, tab):
    """The page open at this tab, and the mm in one of its inches."""
    app = start(study)
    app.session_state["lengths"] = "inches"
    return open_tab(go(app, page), tab).run(), units.inches(Assessment(study)).per_inch


def labelled(boxes, label):
    return next(box for box in boxes if box.label == label)


def test_no_exhibit_leaves_a_length_in_mm(study, survey):
    exhibits = exhibits_of(survey)
    everything = [
        *exhibits.tests(),
        *exhibits.estimates_in_full(spawns_once=False),
        *length_breaks.search_and_retests(survey),
        *trust.choices(Assessment(study), survey),
    ]
    assert [text for text in texts_of(rendered(everything, BOARD)) if re.search(r"\bmm\b", text)] == []


@pytest.mark.parametrize("view", [growth_checks.growth, length_breaks.search])
def test_an_axis_of_length_is_drawn_in_inches(survey, view):
    in_mm, converted = first(Figure, view(survey)), first(Figure, rendered(view(survey), BOARD))
    for measured, drawn in zip(in_mm.panels, converted.panels):
        assert "(inches)" in drawn.x_label
        assert drawn.traces[0].x == pytest.approx(measured.traces[0].x / PER_INCH)
        y_scale = PER_INCH if "(inches)" in drawn.y_label else 1
        assert drawn.traces[0].y == pytest.approx(measured.traces[0].y / y_scale)


def test_breaks_are_named_and_marked_in_inches(survey):
    exhibit = rendered(length_breaks.search(survey), BOARD)
    assert "splits fish at 11 and 12 inches." in words_in(exhibit)
    (panel,) = first(Figure, exhibit).panels
    assert [(mark.label, mark.x) for mark in panel.marks] == [("11 inches", 11), ("12 inches", 12)]


def test_growth_and_the_fish_that_crossed_a_cut_are_given_in_inches(survey):
    exhibit = rendered(growth_checks.growth(survey), BOARD)
    assert "changed by 0.5 inches (95% interval 0.5 to 0.5)" in words_in(exhibit)
    crossed = first(Table, exhibit)
    assert "crossed 9, 11 and 12 inches" in crossed.title
    lengths = np.array([row[1:3] for row in crossed.rows])
    assert 8 < lengths.min() < lengths.max() < 13


def test_the_tests_carry_their_sources(survey):
    assert set(references_of(area_checks.areas(survey))) == {references.SEBER_1982, references.FDS_11_01}
    assert set(references_of(size_checks.size_method())) == {references.CONOVER_1980, references.FDS_11_01}


def test_the_board_hears_of_sparse_counts_but_is_not_told_to_merge_areas():
    areas = [{"area": area, "marked": 20, "examined": 20, "recaptured": 3} for area in ("Upper", "Lower")]
    exhibit = area_checks.areas(survey_of(study_with(mark_recapture=areas)))
    assert "so p is only approximate there. Merging areas would help." in words_in(exhibit)
    for_board = words_in(rendered(exhibit, BOARD))
    assert "so p is only approximate there." in for_board
    assert "Merging" not in for_board


@pytest.mark.parametrize("view", [size_checks.size, area_checks.areas])
def test_a_refusal_keeps_what_to_add_as_its_remedy(view):
    counts_alone = survey_of(study_with(mark_recapture=[{"marked": 99, "examined": 99, "recaptured": 9}]))
    with pytest.raises(InputError) as refusal:
        view(counts_alone)
    assert "Add " in refusal.value.message.remedy
    assert "Add " not in refusal.value.message.finding


def test_a_doubtful_alternative_names_its_thin_stratum_in_inches(study):
    override = Override(method="strata", by_area=True, length_breaks=(400,), reason="As in past years.")
    exhibit = estimates.comparison(survey_of(study.with_choices("", override=override)))
    assert "Doubtful. 16 inches and over: Only" in words_in(rendered(exhibit, BOARD))


def test_the_box_for_length_breaks_takes_inches(study):
    app, per_inch = in_inches(study, "diagnostics", "Length breaks")
    labelled(app.text_input, "Set your own length breaks (inches)").set_value("13").run()
    breaks = app.session_state["tab"].study.choices("").override.length_breaks
    assert breaks == pytest.approx([13 * per_inch], abs=0.05)


def test_the_override_form_takes_inches(study):
    app, per_inch = in_inches(study, "abundance", "Settings and override")
    labelled(app.text_input, "Length breaks (inches)").set_value("13")
    labelled(app.button, "Use my choice").click().run()
    breaks = app.session_state["tab"].study.choices("").override.length_breaks
    assert breaks == pytest.approx([13 * per_inch], abs=0.05)


def test_the_length_to_count_from_takes_inches(study):
    app, per_inch = in_inches(study, "abundance", "At or above a length")
    labelled(app.number_input, "Fish at or above this length (inches)").set_value(13).run()
    assert app.session_state["tab"].study.settings.at_or_above == pytest.approx(13 * per_inch, abs=0.05)


def test_the_starts_of_size_categories_take_inches(study):
    app, per_inch = in_inches(study, "composition", "Relative Stock Density")
    label = "Where stock, quality, preferred, memorable and trophy start (inches)"
    labelled(app.text_input, label).set_value("10, 13").run()
    starts = app.session_state["tab"].study.settings.size_categories
    assert starts == pytest.approx({"Stock": 10 * per_inch, "Quality": 13 * per_inch}, abs=0.05)
