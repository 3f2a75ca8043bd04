"""The controls of the objectives by which proposals are judged."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from fishstock_core import limits
from fishstock_core.advice.regulations import LONGEST_INCHES, SHORTEST_INCHES
from fishstock_core.advice.what_if import Comparison
from fishstock_core.errors import InputError, none_if_refused
from fishstock_core.stock.yield_standing import yield_of
from fishstock_core.study.model import Objective, Study, changed
from fishstock_ui.exhibits import words
from fishstock_ui.widgets import controls, layout, state
from fishstock_ui.widgets.display import popover, say

_MEASURES = {
    "length": "Fish above a length",
    "age": "Fish above an age",
    "mature": "Mature fish",
    "exploitation": "A cap on the share killed by fishing",
    "deaths": "A cap on fishing deaths",
    "yield": "The lake's yield",
}
_DEATHS = "Fishing deaths are the fish kept, and the released fish that die."


def _objectives(comparison: Comparison) -> tuple[Objective, ...]:
    """The study's objectives, or one blank one to fill in."""
    return state.study().what_if.objectives or (_blank_objective(comparison),)


def _blank_objective(comparison: Comparison) -> Objective:
    """A stock with a record and no estimate of its fish can be judged only by its deaths."""
    has_only_a_record = comparison.record.years and comparison.inputs.get("abundance") is None
    return Objective(measure="deaths") if has_only_a_record else Objective()


def _with_objective(comparison: Comparison, index: int, **changes: Any) -> Study:
    """The open study with some fields of one objective changed."""
    objectives = list(_objectives(comparison))
    if "deaths" in (changes.get("measure"), objectives[index].measure) and "measure" in changes:
        # The least number of fish alive must not become the most that may die, nor the reverse.
        changes["number"] = None
    if "length_in" in changes:
        changes["length_mm"] = None
        inches = changes["length_in"]
        if inches and not SHORTEST_INCHES <= inches <= LONGEST_INCHES:
            raise InputError(
                f"No sport fish is {inches:g} inches long.", remedy="Check that it is not in mm."
            )
    objectives[index] = changed(objectives[index], **changes)
    return state.study().with_what_if(objectives=tuple(objectives))


def _without_objective(index: int) -> Study:
    objectives = state.study().what_if.objectives
    return state.study().with_what_if(objectives=objectives[:index] + objectives[index + 1 :])


def _objective_figures(
    comparison: Comparison, index: int, columns: Sequence[Any], key: str
) -> controls.FieldControls:
    """Draw an objective's target and its length or age in two columns. Returns the controls of its fields."""
    objective, inputs = _objectives(comparison)[index], comparison.inputs
    inches = objective.length_in
    if not inches and objective.length_mm:
        inches = round(inputs.inches(objective.length_mm), 1)
    part = controls.FieldControls(
        f"{key} {index}",
        changed(objective, length_in=inches or None),
        partial(_with_objective, comparison, index),
    )
    with columns[0]:
        if objective.measure == "exploitation":
            controls.bound(
                st.number_input,
                "Deaths at most (%)",
                f"{part.key} ceiling",
                None if objective.ceiling is None else round(100 * objective.ceiling, 6),
                lambda percent: part.write(ceiling=None if percent is None else percent / 100),
                value=None,
                min_value=0.0,
                max_value=100.0,
                format="%g",
                placeholder="Enter",
                help=f"{_DEATHS} The cap is a share of the assessed fish.",
            )
        elif objective.measure == "deaths":
            part.number("number", "Deaths a year, at most", 10, "Enter", help=_DEATHS)
        elif objective.measure == "yield":
            say(_yield_as_cap())
        else:
            part.number(
                "number",
                "At least (mature fish)" if objective.measure == "mature" else "At least (fish)",
                100,
                "Enter",
            )
    with columns[1]:
        if objective.measure == "length":
            large = inputs.get("large_length")
            part.number(
                "length_in",
                "From length (in)",
                0.5,
                f"{round(inputs.inches(large), 1):g}" if large else "Enter",
            )
        elif objective.measure == "age":
            part.number("age", "From age")
        elif objective.measure == "yield":
            layout.link("lake_yield", "The lake")
    return part


def _yield_as_cap() -> str:
    if predicted := none_if_refused(partial(yield_of, state.study())):
        return f"Deaths within the yield of {words.about(predicted.fish.value)} a year"
    return "The yield needs the lake's figures"


def box(comparison: Comparison, head: Any) -> None:
    """Draw the first objective's figures, and in `head` a popover with every objective."""
    objectives = _objectives(comparison)
    _objective_figures(comparison, 0, st.columns(2, gap="xsmall"), "objective")
    with head:
        for _ in popover(
            f"{len(objectives) - 1} more" if objectives[1:] else "Other objectives", "objectives", "tertiary"
        ):
            for index in range(len(objectives)):
                kind, *figures = st.columns([3, 2, 2])
                part = _objective_figures(comparison, index, figures, "each objective")
                with kind:
                    part.choice("measure", f"Objective {index + 1}", _MEASURES)
                chance, remove = st.columns([5, 2], vertical_alignment="center")
                with chance:
                    part.percent("chance", "Chance of meeting it that you want", 5, 99)
                with remove:
                    write = partial(_without_objective, index)
                    controls.button("Remove", write, f"remove objective {index}", "remove an objective")
            controls.button(
                "Add an objective",
                lambda: state.study().with_what_if(
                    objectives=(*_objectives(comparison), _blank_objective(comparison))
                ),
                disabled=len(objectives) >= limits.OBJECTIVES,
                icon=":material/add:",
            )
