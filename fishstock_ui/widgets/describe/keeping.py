"""Name, download and upload a description."""

from collections.abc import Callable

import streamlit as st

from fishstock_core.errors import InputError
from fishstock_core.records.recipe.model import Recipe
from fishstock_core.records.recipe.toml_text import read_recipe, recipe_text
from fishstock_core.store.people import Role
from fishstock_core.store.shelf import Shelf
from fishstock_core.study import intake
from fishstock_core.study.describing import descriptions
from fishstock_core.study.model import Study
from fishstock_ui.export import file_name
from fishstock_ui.widgets import sign_in, state
from fishstock_ui.widgets.display import say
from fishstock_ui.widgets.files.uploads import Files, drop_zone

_NAME = "description name"


def draw(survey: str, as_shown: Callable[[], Study]) -> None:
    """Draw the controls for the description of one survey's files, which `as_shown` has stated."""
    description = descriptions.description_of(as_shown(), survey)
    if not _may_use_shelf():
        say("It is saved with this study. To use it in another, download it and upload it there.", "small")
    else:
        say("Give it a name, and it is offered for any file with these headers, in any study.", "small")
    with st.form("name the description", border=False):
        st.text_input("Name of the description", description.name, 100, key=_NAME)
        st.form_submit_button("Keep it under this name", on_click=_keep, args=(survey, as_shown))
    st.download_button(
        "Download the description",
        recipe_text(description),
        file_name(description.name, "toml"),
        "application/toml",
        on_click="ignore",
        icon=":material/download:",
    )
    drop_zone("Or use a description that was downloaded", "description", lambda files: _use(survey, files))
    for kept in Shelf(state.store()).all() if _may_use_shelf() else []:
        with st.container(horizontal=True, vertical_alignment="center"):
            say(f"Kept: {kept.name}", "small")
            st.button(
                "Forget",
                f"forget {kept.name}",
                on_click=_forget,
                args=(kept.name,),
                type="tertiary",
            )


def _may_use_shelf() -> bool:
    return sign_in.lists_saved_work() and state.store().role >= Role.EDITOR


def _forget(name: str) -> None:
    try:
        Shelf(state.store()).forget(name)
    except InputError as error:
        state.notify_refusal(error)


def _keep(survey: str, as_shown: Callable[[], Study]) -> None:
    name = " ".join(st.session_state[_NAME].split())
    try:
        if not name:
            raise InputError("The description has no name.", remedy="Type one.")
        state.update("name the description", lambda: descriptions.named(as_shown(), survey, name))
        if sign_in.lists_saved_work():
            Shelf(state.store()).keep(descriptions.description_of(state.study(), survey))
    except InputError as error:
        return state.notify_refusal(error)
    st.session_state["popover keeping"] = False
    return state.notify(f"The description is kept as {name}.")


def _use(survey: str, files: Files) -> None:
    description = read_recipe(*files[0])
    state.update(f"use {files[0][0]}", lambda: _with_description(survey, description))
    st.session_state["popover keeping"] = False


def _with_description(survey: str, description: Recipe) -> Study:
    """The study with a description matched to its sheets by their headers, or else by their names."""
    study, grids = state.study(), state.tab().memo.grids
    sources = [source for source in study.sources if source.survey == survey and source.holds != "record"]
    files = [source.name for source in sources]
    sheets = [grid for source in sources for grid in grids(source)]
    if any(table.headers for table in description.table) and descriptions.matches(description, sheets):
        return descriptions.reused(study, description, files, grids)
    return intake.described(study, description, files, grids)
