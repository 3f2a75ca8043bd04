"""The proposals as cards, the editor of the chosen one, and the explorer that makes more."""

from functools import partial

import streamlit as st

from fishstock_core import limits
from fishstock_core.advice import regulations
from fishstock_core.advice.rules.controls import Place
from fishstock_core.advice.what_if import Comparison
from fishstock_core.advice.years_ahead.explorer import Cell, RuleGrid, explore
from fishstock_core.errors import InputError, NoResult, catch_refusal
from fishstock_core.store.merge import followed
from fishstock_core.study.model import Regulation, Study
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.advice import what_if
from fishstock_ui.exhibits.blocks import Note
from fishstock_ui.export import markup
from fishstock_ui.widgets import controls, state
from fishstock_ui.widgets.advice.rule_editor import RuleControls
from fishstock_ui.widgets.advice.rule_edits import scenarios
from fishstock_ui.widgets.binding import page
from fishstock_ui.widgets.display import popover, say, show

_EDITING, _DRAWN = "proposal being edited", "scenarios drawn"
_MOST_CARDS_ACROSS = 5


def _edit(index: int | None) -> None:
    """Open the editor on this scenario, or close it with None."""
    page.set_opened(_EDITING, index)


def _being_edited() -> int | None:
    """The scenario whose editor is open. It is followed if others come or go, as in another tab."""
    index, now = page.opened(_EDITING), scenarios()
    drawn, st.session_state[_DRAWN] = st.session_state.get(_DRAWN, now), now
    if index and index < len(drawn) != len(now):
        origins = list(followed(drawn[1:], now[1:]))
        index = origins.index(index - 1) + 1 if index - 1 in origins else None
    if index and index >= len(now):
        index = None
    _edit(index)
    return index


def _with_proposal(rules: Regulation) -> Study:
    if len(scenarios()) > limits.PROPOSALS:
        raise InputError(f"A study holds {limits.PROPOSALS} proposals.", remedy="Remove one to add another.")
    return state.study().with_what_if(proposals=(*scenarios()[1:], rules))


def _with_new_proposal() -> Study:
    """The study with a copy of the current rules as a proposal, which is opened for editing."""
    study = _with_proposal(regulations.as_proposal(scenarios()[0]))
    _edit(len(scenarios()))
    return study


def _without_proposal(index: int) -> Study:
    _edit(None)
    return state.study().with_what_if(proposals=scenarios()[1:index] + scenarios()[index + 1 :])


def add_button() -> None:
    controls.button(
        "Add a proposal",
        _with_new_proposal,
        disabled=len(scenarios()) > limits.PROPOSALS,
        type="secondary" if scenarios()[1:] else "primary",
        icon=":material/add:",
    )


def cards(comparison: Comparison) -> None:
    """Draw a card for each scenario, and under them the editor of the one that is open."""
    scenario_cards = what_if.cards(comparison)
    across = max(min(len(scenario_cards), _MOST_CARDS_ACROSS), 4)
    with st.container(key="cards", gap="xsmall"):
        columns = [
            column
            for _ in range(0, len(scenario_cards), across)
            for column in st.columns(across, gap="xsmall")
        ]
    for index, (card, column) in enumerate(zip(scenario_cards, columns)):
        with column.container(border=True, height="stretch", gap=None, key=f"card {index}"):
            st.html(markup.card(card))
            if index:
                st.button("Edit", f"edit {index}", on_click=_edit, args=(index,), type="tertiary")
    if edited := _being_edited():
        st.html(
            f"<style>.st-key-card-{edited} {{border-color:#2b8cce; box-shadow:0 0 0 1px #2b8cce}}</style>"
        )
        with st.container(border=True, gap="xsmall", key="editor"):
            _editor(comparison, edited)


def _editor(comparison: Comparison, index: int) -> None:
    editor = RuleControls(comparison, index)
    main, lengths = st.columns([2, 4.6], gap="xsmall")
    with main:
        editor.grid(Place.MAIN, across=2, gap="xsmall")
    with lengths, controls.form(f"lengths {index}", "change the length limits"):
        editor.grid(Place.LIMITS, across=4, gap="xsmall")
    number, proposer, name = st.columns([1, 2, 3], gap="xsmall")
    with number:
        editor.part.text("number", "Proposal number", max_chars=20)
    with proposer:
        editor.part.text("proposer", "Proposed by", max_chars=200)
    with name:
        editor.part.text("name", "Name", max_chars=80, placeholder="Made from its rules, unless you type one")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Done", on_click=_edit, args=(None,), type="primary")
        editor.stack(Place.SWITCHES)
        for _ in popover("Seasons, gear and other rules", f"more {index}"):
            with controls.form(f"more {index}", "change the rules"):
                editor.folded_panel()
        controls.button(
            "Remove",
            partial(_without_proposal, index),
            f"remove proposal {index}",
            f"remove {comparison.scenarios[index].name}",
        )
        editor.conversions()


def explorer(comparison: Comparison) -> None:
    """Draw each bag limit with each minimum length, as buttons that make proposals of them."""
    with st.spinner("Trying each bag limit with each minimum length…"):
        grid = catch_refusal(partial(explore, comparison))
    if isinstance(grid, NoResult):
        return show([Note(grid.reason, "info")])
    period = f"over {words.counted(comparison.plan.years, 'year')}"
    say(_explorer_answer(comparison, grid, period))
    in_bold = "that change"
    if comparison.goals:
        in_bold = "the chance of meeting the objective; ✓ meets it, and ★ does so at the least cost"
    say(
        f"In bold is {in_bold}. Below it is the change in harvest {period}. Click a cell to make it a "
        "proposal; dashed cells are compared already.",
        "small",
    )
    _draw_grid(grid)


def _explorer_answer(comparison: Comparison, grid: RuleGrid, period: str) -> str:
    """Which rules meet the objectives at the least cost. `period` is such as "over 10 years"."""
    best, objectives = grid.best, what_if.objectives(comparison)
    if not comparison.goals:
        return (
            f"Each cell gives the change in {comparison.measure.label} {what_if.when(comparison)}. Enter an "
            "objective to see which rules meet it."
        )
    if best is None:
        return f"No rule here gives {objectives} with the chance wanted."
    if best is grid.cells[0][0]:
        return f"The current rules already give {objectives} with the chance wanted."
    return (
        f"The least costly rules that give {objectives} with the chance wanted are "
        f"“{regulations.changes(best.rules, grid.now)}”. They would change the harvest {period} by "
        f"{words.show(best.harvest, '+%')}."
    )


def _draw_grid(grid: RuleGrid) -> None:
    """Draw the cells, shaded by their chance, or by their gain if there is no objective."""
    largest_gain = max(abs(cell.gain) for row in grid.cells for cell in row if isinstance(cell, Cell)) or 1
    best, shades = grid.best, []
    with st.container(key="explorer", gap="xxsmall"):
        for column, inches in zip(st.columns(len(grid.inches) + 1, gap="xxsmall")[1:], grid.inches):
            column.html(markup.caption(f"{inches:g} in or more" if inches else "Any length"))
        for row, (bag, cells) in enumerate(zip(grid.bags, grid.cells)):
            row_heading, *columns = st.columns(len(cells) + 1, gap="xxsmall", vertical_alignment="center")
            row_heading.html(markup.caption(f"{bag} a day" if bag else "Bag as now"))
            for position, (column, cell) in enumerate(zip(columns, cells)):
                key = f"cell-{row}-{position}"
                with column:
                    _draw_cell(cell, key, is_best=cell is best)
                if isinstance(cell, Cell):
                    strength = abs(cell.gain) / largest_gain if cell.chance is None else cell.chance
                    colour = f"rgba(43,140,206,{0.6 * strength:.2f})"
                    shades.append(f".st-key-{key} button {{background:{colour} !important}}")
    st.html(f"<style>{''.join(shades)}</style>")


def _draw_cell(cell: Cell | NoResult, key: str, is_best: bool) -> None:
    if isinstance(cell, NoResult):
        st.button("No number", key, disabled=True, help=state.ruler().text(cell.reason), width="stretch")
        return
    figure = words.show(cell.gain, "+%") if cell.chance is None else words.chance(cell.chance)
    if is_best:
        figure = f"★ {figure}"
    elif cell.meets:
        figure = f"✓ {figure}"
    label = f"**{figure}**  \nharvest {words.show(cell.harvest, '+%')}"
    is_compared = any(regulations.as_proposal(rules) == cell.rules for rules in scenarios())
    controls.button(
        label,
        partial(_with_proposal, cell.rules),
        key,
        "add a proposal",
        width="stretch",
        disabled=is_compared,
    )
