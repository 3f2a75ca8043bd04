"""Controls for what the study is of: its water and species, and each survey's name, year and place."""

from functools import partial
from typing import Any

import streamlit as st

from fishstock_core.study.arrivals import Arrival
from fishstock_core.study.model import Study, changed
from fishstock_core.study.separation import separate_years
from fishstock_core.study.species import Species
from fishstock_core.study.survey_edits import remove_survey, rename_survey, stored_names
from fishstock_ui import bundle
from fishstock_ui.widgets import controls, layout, state
from fishstock_ui.widgets.display import say

_SPECIES_BOX: dict[str, Any] = {"placeholder": "Choose, or type another", "accept_new_options": True}
_YEARLY = {
    "own": "Its own survey, whatever other years are added",
    "joint": "The tags and ages of all years together",
}


def introduction(arrival: Arrival) -> None:
    """One short form after the first upload, filled in from the files as far as they tell."""
    seasonal = state.assessment().surveys.seasonal
    only = (
        next(iter(seasonal.values())) if len(state.assessment().surveys.all) == len(seasonal) == 1 else None
    )
    named = [name for name, own in bundle.SPECIES.items() if any(map(own.is_named_in, arrival.clues))]
    key = f"about {id(arrival)}"

    def close() -> None:
        state.tab().introducing = None

    def described() -> Study:
        water, species = st.session_state[f"{key} water"].strip(), st.session_state[f"{key} species"]
        study = _with_species(changed(state.study(), water=water), species)
        if only and (year := st.session_state[f"{key} year"]) != only.year:
            study = study.with_choices(only.name, year=year)
        if (water or species) and study.name.startswith("Study of "):
            study = changed(study, name=", ".join(filter(None, (water, species)))[:200])
        close()
        return study

    with st.form("about the stock"):
        say("What stock is this? You can skip this, or change it later under Stock and surveys.")
        water, species, year, buttons = st.columns([3, 3, 2, 2], vertical_alignment="bottom")
        water.text_input(
            "Water", arrival.water, key=f"{key} water", placeholder="Name of the river or lake", max_chars=200
        )
        index = list(bundle.SPECIES).index(named[0]) if len(named) == 1 else None
        species.selectbox("Species", list(bundle.SPECIES), index, key=f"{key} species", **_SPECIES_BOX)
        if only:
            controls.year_input(year, "Year", f"{key} year", only.year)
        with buttons.container(horizontal=True):
            st.form_submit_button(
                "Save", type="primary", on_click=controls.act, args=("about", described, "describe the stock")
            )
            st.form_submit_button("Skip", on_click=close)
    controls.refusal("about")


def water_and_species() -> None:
    water, species = st.columns(2)
    with water:
        controls.whole_study().text("water", "Water", placeholder="Name of the river or lake", max_chars=200)
    with species:
        species_box()


def species_box() -> None:
    now = state.study().species
    controls.bound(
        st.selectbox,
        "Species",
        "study species",
        now.name if now else None,
        lambda name: _with_species(state.study(), name),
        options=list(dict.fromkeys([*bundle.SPECIES, *([now.name] if now else [])])),
        index=None,
        **_SPECIES_BOX,
    )


def add_year_button() -> None:
    own = state.tab()
    is_own = own.example is None and state.assessment().surveys.origin == "field"
    if is_own and stored_names(own.study) and st.button("Add another year", icon=":material/add:"):
        own.adding_year, own.introducing = True, None
        st.switch_page(layout.page("upload"))


def survey_rows() -> None:
    """A year that was cut from a longer run of records has no files of its own to rename or remove."""
    surveys, stored = state.assessment().surveys, stored_names(state.study())
    for index, name in enumerate(dict.fromkeys([*stored, *surveys.seasonal])):
        title, found, choices = surveys.title(name), surveys.seasonal.get(name), controls.choices(name)
        seen: dict[str, Any] = {"label_visibility": "collapsed" if index else "visible"}
        named, year, place, remove = st.columns([3, 2, 3, 2], vertical_alignment="bottom")
        with named:
            controls.bound(
                st.text_input,
                "Name",
                f"survey name {name}",
                name,
                lambda new, name=name: rename_survey(state.study(), name, new.strip()),  # type: ignore[misc]
                undo=f"rename survey {title}",
                placeholder=title,
                disabled=name not in stored,
                max_chars=100,
                **seen,
            )
        with year:
            over_years = surveys.over_years.get(name)
            dated = min(over_years.by_year(), default=None) if over_years else found and found.year
            choices.number(
                "year", "Year", blank=f"{'From ' * bool(over_years)}{dated}" if dated else "Not given", **seen
            )
        with place:
            choices.text("place", "Place", placeholder="The whole water", max_chars=100, **seen)
        with remove:
            if name in stored:
                controls.button(
                    "Remove",
                    lambda name=name: remove_survey(state.study(), name),  # type: ignore[misc]
                    f"remove survey {name}",
                    undo=f"remove survey {title}",
                )


def remedies() -> None:
    """One-click ways out of the cautions that concern how years are told apart."""
    assessment, grids = state.assessment(), state.tab().memo.grids
    for name, records in assessment.surveys.records.items():
        if any(finding.kind == "years_pooled" for finding in records.findings):
            separated = assessment.surveys.remembered(
                ("separated", name), partial(separate_years, state.study(), name, grids)
            )
            if stored_names(separated) != stored_names(assessment.study):
                controls.button(
                    "Separate the years",
                    lambda name=name: changed(
                        separate_years(state.study(), name, grids), yearly_estimates="own"
                    ),  # type: ignore[misc]
                    f"separate {name}",
                    type="primary",
                )


def yearly_estimates() -> None:
    controls.whole_study().choice("yearly_estimates", "A year's abundance comes from", _YEARLY, width=460)


def _with_species(study: Study, name: str | None) -> Study:
    typed = (name or "").strip().casefold()
    alike = [own for known, own in bundle.SPECIES.items() if typed and typed in known.casefold()]
    species = alike[0] if len(alike) == 1 else Species(name=name[:100]) if name else None
    total_length = any(own.length_kind == "total" for own in state.assessment().surveys.records.values())
    return study.with_species(species, total_length)
