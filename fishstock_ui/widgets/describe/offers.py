"""The ways into a description from other pages: to make one, to accept a guess, or to use one again."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from fishstock_core.records.files.grids import Grid
from fishstock_core.records.recipe.model import Recipe
from fishstock_core.store.shelf import Shelf
from fishstock_core.study.answers import survey_of
from fishstock_core.study.describing import descriptions
from fishstock_core.study.describing.parts import accepted
from fishstock_core.study.model import Study
from fishstock_core.study.separation import separate_years
from fishstock_ui.exhibits.blocks import Bullets
from fishstock_ui.exhibits.survey import description_effects
from fishstock_ui.widgets import controls, layout, sign_in, state
from fishstock_ui.widgets.display import say, show, unique_key

NONE_OF_THESE = "None of these: describe the file"
_MOST_OFFERED = 2


def describe_button(file: str | None = None, label: str = "Describe the file", **options: str) -> None:
    """Draw a button that turns to the page where this file is described."""
    if st.button(label, key=unique_key("describe"), icon=":material/edit:", **options):  # type: ignore[arg-type]
        turn_to(file)


def turn_to(file: str | None) -> None:
    state.tab().describing = (file, None) if file else None
    st.switch_page(layout.page("describe"))


def after_refusal() -> None:
    """Offer to describe the file behind a survey that gives no estimate, if there is such a file."""
    surveys = state.assessment().surveys
    problems = " ".join(state.assessment().problems)
    files = [source.name for source in surveys.saved.sources if source.holds != "record"]
    if (
        files
        and not surveys.contents.questions
        and (problems or not (surveys.all or surveys.study.rows("harvest")))
    ):
        describe_button(next((file for file in files if file in problems), files[-1]))


def accept_or_describe() -> None:
    """Draw the two ways to settle an unconfirmed or a corrected reading."""
    contents = state.assessment().surveys.contents
    unconfirmed = dict.fromkeys(contents.moved, ()) | contents.unconfirmed
    if not unconfirmed:
        return

    def with_all_accepted() -> Study:
        return accepted(state.assessment().surveys.settled, unconfirmed, state.tab().memo.grids)

    def with_design_open() -> Study:
        return state.study().with_choices("", design="open")

    with st.container(horizontal=True):
        controls.button(
            "That is right", with_all_accepted, unique_key("accept"), "accept the reading", type="primary"
        )
        if contents.is_closure_doubted:
            controls.button(
                "No: the population is open", with_design_open, unique_key("open"), "say that it is open"
            )
        described = [
            file
            for file in unconfirmed
            if any(file == source.name for files in contents.sources.values() for source in files)
        ]
        if described:
            describe_button(described[0])


def known_descriptions() -> list[Recipe]:
    """Those of the open study, and those kept under a name unless strangers use this server."""
    kept = Shelf(state.store()).all() if sign_in.lists_saved_work() else []
    by_name: dict[str, Recipe] = {}
    for description in (*descriptions.descriptions_in(state.study()), *kept):
        by_name.setdefault(description.name, description)
    return list(by_name.values())


def earlier_descriptions(sheets: Sequence[Grid], use: Callable[[Recipe], None]) -> None:
    """Offer each known description that fits these sheets, and say what is new in them."""
    known = known_descriptions()

    def fitting() -> list[tuple[Recipe, list[str]]]:
        matched = [(description, descriptions.matches(description, sheets)) for description in known]
        return [(recipe, description_effects.differences(matches)) for recipe, matches in matched if matches]

    for description, differences in state.tab().memo.get("offers", (tuple(sheets), repr(known)), fitting)[
        :_MOST_OFFERED
    ]:
        with st.container(border=True, gap="xsmall"):
            with st.container(horizontal=True, vertical_alignment="center"):
                say(f"You have described a file like this before: {description.name}.", "answer")
                key = unique_key("reuse")
                st.button("Read it the same way", key, on_click=use, args=(description,), type="primary")
            if differences:
                show([Bullets(differences)])


def for_undescribed_files(survey: str) -> None:
    """Offer the known descriptions to those of a survey's files that nobody has described."""
    grids = state.tab().memo.grids
    sources = [
        source
        for source in state.study().sources
        if source.survey == survey and not source.stated and source.holds != "record"
    ]
    files = [source.name for source in sources]

    def with_description(description: Recipe) -> Study:
        study = descriptions.reused(state.study(), description, files, grids)
        return separate_years(study, survey_of(study, files[0]), grids)

    def use(description: Recipe) -> None:
        controls.act(
            "reuse", partial(with_description, description), f"use the description {description.name}"
        )

    if sources:
        earlier_descriptions([grid for source in sources for grid in grids(source)], use)
        controls.refusal("reuse")
