"""The Diagnostics page's tabs, for each design."""

from functools import partial

import streamlit as st

from fishstock_core.survey.removals import Removal
from fishstock_core.survey.result import SeasonSurvey
from fishstock_core.survey.several_occasions import Closed
from fishstock_core.survey.two_event import TwoEvent
from fishstock_ui.exhibits.survey import (
    area_checks,
    diagnostics,
    removals,
    several_occasions,
    size_checks,
)
from fishstock_ui.widgets import controls
from fishstock_ui.widgets.display import show, tabs
from fishstock_ui.widgets.survey import estimate_controls


def draw(survey: SeasonSurvey) -> None:
    if isinstance(survey, Removal):
        show(removals.diagnostics(survey), survey.origin)
        return
    if isinstance(survey, Closed):
        show(partial(several_occasions.diagnostics, survey), survey.origin)
        if survey.size_test:
            estimate_controls.length_breaks(survey)
        return
    assert isinstance(survey, TwoEvent)
    show(diagnostics.verdict(survey), survey.origin)
    views = {
        "Size selectivity": partial(_size, survey),
        "Length breaks": partial(_breaks, survey),
        "Areas and mixing": partial(_areas, survey),
        "Sex, gear and strata": partial(show, partial(diagnostics.groups, survey), survey.origin),
        "Growth and minimum length": partial(_growth, survey),
        "Tag loss and distance": partial(show, partial(diagnostics.tags_and_movement, survey), survey.origin),
    }
    tested = {
        "Size selectivity": survey.size,
        "Areas and mixing": survey.areas,
        "Sex, gear and strata": survey.groups,
    }
    first = next((title for title, found in tested.items() if found), "Size selectivity")
    tabs("diagnostics", {first: views[first]} | views)


def _size(survey: TwoEvent) -> None:
    show(partial(size_checks.size, survey), survey.origin)
    if survey.size:
        test, alpha, _ = st.columns(3)
        with test:
            controls.section("settings").choice(
                "length_test",
                "Test of lengths",
                {"ks": "Kolmogorov-Smirnov", "anderson_darling": "Anderson-Darling"},
            )
        with alpha:
            controls.section("settings").number("alpha", "Significance level", 0.01)
        show(size_checks.size_method, survey.origin)


def _breaks(survey: TwoEvent) -> None:
    if survey.size:
        estimate_controls.length_breaks(survey)
    show(partial(size_checks.breaks, survey), survey.origin)


def _areas(survey: TwoEvent) -> None:
    show(lambda: area_checks.areas(survey)[:1], survey.origin)
    estimate_controls.areas(survey)
    if survey.areas:
        show(area_checks.areas(survey)[1:], survey.origin)


def _growth(survey: TwoEvent) -> None:
    shortest, placing, correct = st.columns(3, vertical_alignment="bottom")
    with shortest:
        controls.minimum_length()
    with placing:
        controls.choices(survey.name).choice(
            "straddlers",
            "Place a recaptured fish by",
            {"first": "Its first length", "second": "Its second length"},
        )
    with correct:
        estimate_controls.growth_correction(survey)
    show(partial(diagnostics.growth, survey), survey.origin)
