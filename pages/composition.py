from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

from fishstock_core.errors import NoResult, catch_refusal, none_if_refused
from fishstock_core.survey.composition import fish_composition
from fishstock_core.survey.composition.classes import KINDS, Composition
from fishstock_core.survey.composition.keyed_ages import needs_key
from fishstock_core.survey.composition.table_composition import TABLE_OF
from fishstock_ui.exhibits.blocks import Exhibit, Note, cautions, labelled
from fishstock_ui.exhibits.survey import composition
from fishstock_ui.widgets import layout, missing, state
from fishstock_ui.widgets.display import say, show, tabs
from fishstock_ui.widgets.survey import estimate_controls
from fishstock_ui.widgets.survey.registry import controls_of

TAB_TITLES = composition.TITLES | {"size": "Relative Stock Density"}
# Lengths that span fewer inches than this are shown in classes of half an inch.
NARROW_SPAN_INCHES = 15

layout.title("composition")
assessment = state.assessment()
samples = {name or "The sample": by_kind for name, by_kind in assessment.surveys.samples.items()}


def sample_tabs() -> None:
    """A tab for each kind of composition of one sample with no marks: by default the latest."""
    names = list(samples)
    name = st.selectbox("Sample", names, len(names) - 1, width=320) if len(names) > 1 else names[0]
    exhibits = {
        kind: composition.composition_exhibit(sample, assessment.study.settings, name)
        for kind, sample in samples[name].items()
    }
    tabs({composition.TITLES[kind]: partial(show, exhibit) for kind, exhibit in exhibits.items()}, "sample")


if samples and not assessment.surveys.seasonal:
    sample_tabs()
    raise layout.PageDone
survey = missing.survey("composition")


def composition_by(kind: str) -> Composition:
    return assessment.surveys.composition(survey.name, kind)


def in_inch_classes(per_inch: float) -> Exhibit:
    """The composition by length in classes of an inch, or of half an inch."""
    width = per_inch / 2 if np.ptp(survey.lengths) < NARROW_SPAN_INCHES * per_inch else per_inch
    by_inches = assessment.surveys.remembered(
        ("inches", survey.name, width), partial(fish_composition.in_classes, survey, width)
    )
    each_capture = survey.choices.count_each_capture
    return composition.composition_exhibit(by_inches, survey.settings, survey.name, each_capture)


def composition_tab(kind: str) -> None:
    """One kind of composition with its controls; or why there is none, and what to add."""
    result = catch_refusal(partial(composition_by, kind))
    if isinstance(result, NoResult):
        show([Note(result.reason, "info")])
        missing.offer(TABLE_OF[kind])
    elif kind == "length" and result.events and (per_inch := state.ruler().per_inch):
        show(in_inch_classes(per_inch))
    else:
        show(composition.of_survey(assessment, survey, kind, as_lead=True))
    if kind == "size":
        estimate_controls.size_categories()
    if not isinstance(result, NoResult):
        controls_of(survey).composition(result)


def explore_tab() -> None:
    """Linked charts of the measured fish, by length, area, sex and age."""
    from fishstock_ui.charts.linked import linked_composition  # altair is slow to import

    fish = fish_composition.weighted_fish(survey)
    if fish.empty or survey.solution.total.is_bound:
        show([Note("This view needs fish records with lengths, and some recaptures.", "info")])
        return
    if needs_key(survey, "age"):
        fish = fish.assign(age="")  # the aged fish alone would misstate the ages
    how_to_use = "Drag across the lengths, or click a bar below them, and the other charts follow"
    say(labelled(how_to_use, survey.origin) + ". Double-click to clear.")
    show(cautions(survey.cautions))
    st.altair_chart(linked_composition(fish, survey.settings.length_class_mm, state.ruler()), width="content")
    say(
        "Each measured fish stands for its share of its stratum's abundance. These charts show no "
        "uncertainty; the other tabs do.",
        "small",
    )


first_with_data = next((kind for kind in KINDS if none_if_refused(partial(composition_by, kind))), "length")
views: dict[str, Callable[[], None]] = {
    TAB_TITLES[kind]: partial(composition_tab, kind) for kind in (first_with_data, *KINDS)
}
views["Explore"] = explore_tab
if samples:
    views["Other samples"] = sample_tabs
tabs(views)
