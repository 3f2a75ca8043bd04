from functools import partial

import streamlit as st

from fishstock_core.errors import NoResult, catch_refusal
from fishstock_ui.exhibits import equations
from fishstock_ui.exhibits.blocks import Note, origin_note
from fishstock_ui.exhibits.documents import summary
from fishstock_ui.exhibits.stock import ages, tag_shedding, trends
from fishstock_ui.exhibits.survey import capture_map
from fishstock_ui.exhibits.survey.designs.open.exhibits import series_methods
from fishstock_ui.widgets import controls, layout, missing, state
from fishstock_ui.widgets.display import problem, show, tabs
from fishstock_ui.widgets.survey.designs import open_population as open_tabs

layout.title("survival")
assessment, settings = state.assessment(), controls.section("settings")
series, populations = assessment.series, assessment.surveys.open_populations
answer, age_samples = catch_refusal(partial(trends.answer, assessment)), ages.age_samples(assessment)
missing.require("survival")
for message in assessment.surveys.problems.values():
    problem(message)
if not isinstance(answer, NoResult):
    show(origin_note(series.origin))
    show(answer)
elif not populations:
    show([Note(answer.reason, "info")])


def over_years() -> None:
    show(partial(trends.over_years, assessment))
    if modelled := [population for population in populations.values() if population.model]:
        show(series_methods(modelled[0]))
    if series.recruit_age is not None:
        show(equations.SURVIVAL_FROM_AGES)


def mortality() -> None:
    show(partial(trends.mortality, assessment))
    layout.link("harvest")
    if series.of("mortality"):
        show(equations.BARANOV)


def recruitment() -> None:
    youngest, full, mature = st.columns(3)
    with youngest:
        settings.number("recruit_age", "Youngest age counted", blank="Work it out")
    with full:
        settings.number("full_recruitment_age", "Age of full recruitment", blank="Work it out")
    with mature:
        settings.number("maturity_age", "Age at maturity, if no fish were examined", blank="Not known")
    show(partial(ages.recruitment_groups, assessment))


def year_classes() -> None:
    show(partial(ages.year_classes, assessment))
    show(ages.sizes_by_year(assessment))


def catch_curve() -> None:
    if not age_samples:
        show([Note("A catch curve needs a sample of ages in whole years.", "info")])
        missing.offer("age_counts")
        return
    sample_column, age_column = st.columns(2)
    name = sample_column.selectbox("Age sample", list(age_samples), len(age_samples) - 1)
    counts, origin = age_samples[name]
    first_age = age_column.number_input(
        "First age used",
        min_value=0,
        max_value=999,
        value=max(counts, key=counts.__getitem__),
        key=f"first age {name}",
        help="The first age that is fully catchable; by default the commonest.",
    )
    show(partial(ages.catch_curves, assessment, counts, first_age, origin))


def shedding() -> None:
    show(partial(tag_shedding.shedding, assessment))
    missing.offer("tag_loss")


def historic() -> None:
    measures = trends.historic_measures(assessment)
    measure = st.selectbox("Series", measures, width=520) if measures else ""
    show(partial(trends.historic, assessment, measure))
    missing.offer("historic")


def first_tab_without_trends() -> str:
    """The title of the tab most likely to have something to show."""
    if populations:
        return "Survival models"
    return "Catch curve" if age_samples else "Historic series"


views = {
    "Trends": over_years,
    **open_tabs.views(),
    "Harvest and mortality": mortality,
    "Year classes": year_classes,
    "Recruitment by age": recruitment,
    "Catch curve": catch_curve,
    "Tag shedding": shedding,
    "Historic series": historic,
}
with_positions = [
    population for population in populations.values() if capture_map.has_positions(population.records)
]
if with_positions:
    mapped = with_positions[0]
    views["Map"] = partial(
        show, partial(capture_map.captures, mapped.records, mapped.choices, mapped.name), mapped.origin
    )
if isinstance(answer, NoResult):
    if populations:
        show(summary.status(assessment))
    del views["Trends"]
    first_tab = first_tab_without_trends()
    views = {first_tab: views[first_tab]} | views
tabs(views)
