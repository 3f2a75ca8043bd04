"""The tabs and controls of a two-event survey."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import streamlit as st

from fishstock_core.errors import InputError
from fishstock_core.study.model import Study
from fishstock_core.survey.composition.classes import Composition
from fishstock_core.survey.designs.two_event.survey import TwoEvent
from fishstock_core.survey.fish.sampled_fish import labels_in
from fishstock_ui.exhibits import equations
from fishstock_ui.exhibits.blocks import Exhibit, Text
from fishstock_ui.exhibits.survey.designs.two_event import (
    area_checks,
    capture_model,
    diagnostics,
    estimates,
    group_checks,
    growth_checks,
    length_breaks,
    resampling,
    size_checks,
    tag_checks,
    trust,
)
from fishstock_ui.exhibits.survey.length_curves import curves_alone
from fishstock_ui.widgets import controls, layout, state
from fishstock_ui.widgets.display import say, show, tabs
from fishstock_ui.widgets.survey import estimate_controls, lost_marks
from fishstock_ui.widgets.survey.interface import SurveyControls, Tabs

_UNPINNED = "The agency's, where the model confirms it"
_POSITIONS = {"river_km": "river kilometer", "latitude": "latitude", "longitude": "longitude"}
_GROWTH_CORRECTIONS = {"Where it matters": None, "Always, by regression": True, "Never": False}
_LONGEST_AREA_NAME = 300


class TwoEventControls(SurveyControls[TwoEvent]):
    has_trust_page = True

    def picture_tabs(self) -> Tabs:
        return {"Cumulative lengths": partial(_show, _cumulative_lengths, self.survey)}

    def test_tabs(self) -> Tabs:
        survey = self.survey
        return {
            "Size selectivity": partial(_size_tab, survey),
            "Length breaks": partial(_breaks_tab, survey),
            "Areas and mixing": partial(_areas_tab, survey),
            "Sex, gear and strata": partial(_show, group_checks.groups, survey),
            "Growth and minimum length": partial(_growth_tab, survey),
            "Tag loss and distance": partial(_show, tag_checks.tags_and_movement, survey),
        }

    def abundance_tabs(self) -> Tabs:
        survey = self.survey
        return {
            "The capture model": partial(_model_tab, survey),
            "Bootstrap": partial(_bootstrap_tab, survey),
            "Darroch": partial(_show, estimates.darroch, survey),
        }

    def formula(self) -> None:
        controls.choices(self.survey.name).choice(
            "estimator",
            "Formula",
            {"chapman": "Chapman", "bailey": "Bailey"},
            help="Bailey's suits a river fished reach by reach.",
        )

    def override(self) -> None:
        survey, splits = self.survey, {}
        if survey.fish.mixing:
            splits["by_area"] = "Split by area"
        if survey.sex:
            splits["by_sex"] = "Split by sex"
        if survey.groups:
            splits["by_group"] = "Split by the strata entered"
        lost_marks.draw(survey)
        estimate_controls.pin(_UNPINNED)
        estimate_controls.override(survey, splits)

    def composition(self, composition: Composition) -> None:
        if not composition.events:
            return  # it is from a count table
        choices = controls.choices(self.survey.name)
        events_column, weights_column, width_column, captures_column = estimate_controls.composition_columns()
        with width_column:
            estimate_controls.class_width(composition)
        with events_column:
            choices.choice(
                "composition_events",
                "Fish from",
                {
                    "by_case": "As recommended",
                    "first": "The first event",
                    "second": "The second event",
                    "both": "Both events",
                },
            )
        if composition.basis == "model":
            return
        with weights_column:
            choices.choice(
                "composition_weights",
                "Weight strata by",
                {"abundance": "Abundance", "capture_probability": "Capture probability"},
            )
        with captures_column:
            choices.toggle(
                "count_each_capture",
                "Count each capture",
                help="As the agency's reports do. Otherwise each fish counts once.",
            )
        if composition.basis == "abundance":
            show(equations.COMPOSITION)

    def trust_page(self) -> None:
        survey, assessment = self.survey, state.assessment()
        _show(partial(trust.answer, assessment), survey)
        if survey.solution.total.is_bound:
            layout.links("planning")
            return
        tabs(
            {
                "Other choices": partial(_show, partial(trust.choices, assessment), survey),
                "What the tests could miss": partial(_show, trust.power, survey),
                "What cannot be tested": partial(_untestable_tab, survey),
            }
        )


CONTROLS = TwoEventControls


def _show(view: Callable[[TwoEvent], Exhibit], survey: TwoEvent) -> None:
    """Draw a view of the survey, labelled with the origin of its records, or a note of what it needs."""
    show(partial(view, survey), survey.origin)


def _cumulative_lengths(survey: TwoEvent) -> Exhibit:
    return curves_alone(size_checks.tests_on_all_fish(survey))


def _model_tab(survey: TwoEvent) -> None:
    _show(capture_model.fitted, survey)
    if survey.verdict:
        estimate_controls.pin(_UNPINNED)
        show(equations.CAPTURE_MODEL)


def _bootstrap_tab(survey: TwoEvent) -> None:
    _show(resampling.bootstrap, survey)
    draws_column, seed_column, _ = st.columns(3)
    with draws_column:
        controls.section("settings").number("draws", "Resamples", 100)
    with seed_column:
        controls.section("settings").number("seed", "Random seed")


def _size_tab(survey: TwoEvent) -> None:
    # The page has its own lead, so the verdict is set as ordinary paragraphs.
    show([replace(block, style="body") for block in diagnostics.verdict(survey) if isinstance(block, Text)])
    _show(size_checks.size, survey)
    if survey.size:
        test_column, alpha_column, _ = st.columns(3)
        with test_column:
            controls.section("settings").choice("length_test", "Test of lengths", size_checks.LENGTH_TESTS)
        with alpha_column:
            controls.section("settings").number("alpha", "Significance level", 0.01)
        show(size_checks.size_method, survey.origin)


def _breaks_tab(survey: TwoEvent) -> None:
    if survey.size:
        estimate_controls.length_breaks(survey)
    _show(length_breaks.search_and_retests, survey)


def _areas_tab(survey: TwoEvent) -> None:
    _show(area_checks.pooling_verdict, survey)
    source_column, merge_column, _ = st.columns(3)
    with source_column:
        _area_source(survey)
    with merge_column:
        _area_merges(survey)
    if survey.areas:
        _show(area_checks.tables, survey)


def _area_source(survey: TwoEvent) -> None:
    """Draw the menu of what areas are made from and, if that is a position, the box for where to cut it."""
    choices, source = controls.choices(survey.name), survey.choices.areas_from
    choices.choice("areas_from", "Areas or periods", _possible_area_sources(survey))
    if survey.records is not None and source in _POSITIONS:
        low, high = survey.records.captures[source].quantile([0.02, 0.98])
        choices.numbers("area_cuts", "Cut at", placeholder=f"Between {low:.6g} and {high:.6g}")


def _possible_area_sources(survey: TwoEvent) -> dict[str, str]:
    """The title of each value of `areas_from` that the survey's records allow."""
    sources = {"area": "The areas as recorded"}
    if survey.records is not None:
        captures = survey.records.captures
        for column, position in _POSITIONS.items():
            if captures[column].notna().any():
                sources[column] = f"Cut from {position}"
        if captures.day.notna().any():
            sources["week"] = "Weeks within each event"
    return sources | {"none": "Ignore areas"}


def _area_merges(survey: TwoEvent) -> None:
    """Draw the controls that merge areas and separate them again."""
    choices, merges = controls.choices(survey.name), survey.choices.area_merges
    areas = list(dict.fromkeys(labels_in(survey.fish.area1) + labels_in(survey.fish.area2)))

    def with_picked_merged() -> Study:
        picked = [area for area in areas if area in st.session_state["merge"]]
        if len(picked) < 2:
            raise InputError("There is nothing to merge.", remedy="Choose two or more areas to merge.")
        st.session_state["merge"] = []
        return choices.write(area_merges=_merged_further(merges, picked))

    if len(areas) > 1:
        st.multiselect("Areas to merge", areas, key="merge")
    with st.container(horizontal=True):
        if len(areas) > 1:
            controls.button("Merge them", with_picked_merged, undo="merge areas")
        if merges:
            controls.button("Separate all areas", lambda: choices.write(area_merges={}))


def _merged_further(merges: Mapping[str, str], picked: list[str]) -> dict[str, str]:
    """The name that each merged area goes by, once the `picked` areas and all already in them are one."""
    new_name = " + ".join(picked)[:_LONGEST_AREA_NAME]
    earlier = {area: new_name if name in picked else name for area, name in merges.items()}
    return earlier | dict.fromkeys(picked, new_name)


def _growth_tab(survey: TwoEvent) -> None:
    length_column, placing_column, correction_column = st.columns(3, vertical_alignment="bottom")
    with length_column:
        controls.minimum_length()
    with placing_column:
        controls.choices(survey.name).choice(
            "straddlers",
            "Place a recaptured fish by",
            {"first": "Its first length", "second": "Its second length"},
        )
    with correction_column:
        _growth_correction(survey)
    _show(growth_checks.growth, survey)


def _growth_correction(survey: TwoEvent) -> None:
    """Draw the menu of when to correct for growth. An old study that never did so unasked shows "Never"."""
    current = survey.choices.growth_correction
    if current is None and not survey.switches.corrects_automatically:
        current = False

    def with_correction(title: str) -> Study:
        correction = _GROWTH_CORRECTIONS[title]
        study = state.study().with_choices(survey.name, growth_correction=correction)
        return study.with_settings(corrections="automatic") if correction is None else study

    controls.bound(
        st.selectbox,
        "Correct for growth",
        f"growth {survey.name}",
        next(title for title, correction in _GROWTH_CORRECTIONS.items() if correction is current),
        with_correction,
        options=list(_GROWTH_CORRECTIONS),
    )


def _untestable_tab(survey: TwoEvent) -> None:
    labels = (
        "Tags lost without trace",
        "Marked fish that died from handling",
        "Second-event fish that had newly arrived",
    )
    tag_loss, handling_deaths, immigration = (
        column.slider(label, 0, 40, format="%d%%", key=label, persist_state="session") / 100
        for column, label in zip(st.columns(3), labels)
    )
    if survey.lost_marks:
        say("These are on top of the fallback or handling deaths that the estimate allows for.", "small")
    show(trust.untestable(survey, tag_loss, handling_deaths, immigration), survey.origin)
