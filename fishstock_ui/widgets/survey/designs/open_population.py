"""The Survival page's tabs for tags followed over time."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from fishstock_core.survey.designs.open.period_tallies import GROUPINGS
from fishstock_core.survey.designs.open.survey import Open
from fishstock_ui.exhibits import equations, words
from fishstock_ui.exhibits.blocks import Note
from fishstock_ui.exhibits.survey.designs.open import jolly_seber, open_models
from fishstock_ui.widgets import controls, missing, state
from fishstock_ui.widgets.display import show
from fishstock_ui.widgets.survey import audit_tab


def views() -> dict[str, Callable[[], None]]:
    """What draws each tab, by its title."""
    if not state.assessment().surveys.open_populations:
        return {"Jolly-Seber": _offer_tables}
    return {
        "Survival models": _survival,
        "POPAN and total run": _popan,
        "Jolly-Seber": _classical,
        "Audit": _audit,
    }


def _offer_tables() -> None:
    needs = (
        "Survival from tags needs tag records over three or more years, or the tables of events and the "
        "m-array."
    )
    show([Note(needs, "info")])
    missing.offer("events", "m_array")


def _choose_population() -> Open:
    populations = state.assessment().surveys.open_populations
    names = list(populations)
    name = st.selectbox("Survey", names, format_func=words.named, width=320) if len(names) > 1 else names[0]
    return populations[name]


def _choose_groups(population: Open) -> None:
    options: dict[str | None, str] = {
        grouping: f"By {GROUPINGS[grouping]}" for grouping in population.fits.groupings
    }
    if options:
        choices = {None: "Work it out", "none": "All fish together", **options}
        controls.choices(population.name).choice("open_groups", "Groups", choices, width=320)


def _survival() -> None:
    population = _choose_population()
    _choose_groups(population)
    if not population.fits.periods.yearly:
        show(open_models.series(population))
    with st.spinner("Fitting the models"):
        show(partial(open_models.survival, population))
    show(equations.OPEN_MODELS)


def _popan() -> None:
    population = _choose_population()
    _choose_groups(population)
    with st.spinner("Fitting the models"):
        show(partial(open_models.popan, population))


def _audit() -> None:
    audit_tab.draw(_choose_population())


def _classical() -> None:
    population = _choose_population()
    controls.section("settings").toggle("bias_corrected", "Use the bias-corrected form")
    for view in (jolly_seber.estimates, jolly_seber.goodness_of_fit, jolly_seber.m_array):
        show(partial(view, population))
    show(equations.JOLLY_SEBER)
