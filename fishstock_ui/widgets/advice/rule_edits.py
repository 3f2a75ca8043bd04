"""The open study with a change to the current rules, earlier rules or a proposal."""

from datetime import date
from typing import Any

from fishstock_core.advice import regulations
from fishstock_core.advice.rules.registry import KIND_OF_FIELD
from fishstock_core.advice.what_if import Comparison
from fishstock_core.errors import InputError
from fishstock_core.study.model import Regulation, Study, changed, usual_release_deaths
from fishstock_ui.widgets import state
from fishstock_ui.widgets.binding import page

EARLIER_EDITED = "earlier rules being edited"
_FIRST_YEAR = 1800


def scenarios() -> tuple[Regulation, ...]:
    """The open study's current rules, and then its proposals."""
    return state.study().what_if.status_quo, *state.study().what_if.proposals


def editable() -> list[Regulation]:
    """The scenarios and then the earlier rules, so that -1 indexes those just before the current ones."""
    return [*scenarios(), *state.study().what_if.past_rules]


def with_edits(comparison: Comparison, index: int, **edits: Any) -> Study:
    """The open study with some fields of regulation `index` changed."""
    all_rules, fork_per_total, count = editable(), comparison.inputs["fork_per_total"], len(scenarios())
    before = all_rules[index]
    if edits.get("name") and edits["name"] in [rules.name for rules in all_rules]:
        raise InputError("Another proposal has that name.", remedy="Give each its own, or leave it blank.")
    edits |= regulations.implied_by(edits)
    if edits.get("gear"):
        edits["release_mortality"] = usual_release_deaths(state.study().species, edits["gear"])
    if "unit" in edits:
        all_rules[index] = regulations.in_unit(before, edits["unit"], fork_per_total)
    else:
        holds_to = tuple(field for field in before.holds_to if field not in edits)
        all_rules[index] = changed(before, **edits, holds_to=holds_to)
        if index == 0:
            all_rules[1:count] = [_following(proposal, before, edits) for proposal in all_rules[1:count]]
    # Clearing a rule is never refused, so that a faulty regulation can be mended.
    if any(edits.get(field) and kind.is_checked for field, kind in KIND_OF_FIELD.items()):
        regulations.check(all_rules[index], fork_per_total, comparison.today.lengths)
    return state.study().with_what_if(
        status_quo=all_rules[0], proposals=tuple(all_rules[1:count]), past_rules=tuple(all_rules[count:])
    )


def _following(proposal: Regulation, current: Regulation, edits: dict[str, Any]) -> Regulation:
    """The proposal with the `edits` to the current rules, in each field that it had left as it was."""
    unchanged = [
        field
        for field in edits
        if getattr(proposal, field) == getattr(current, field) and field not in proposal.holds_to
    ]
    # Or a slip in a current rule, once mended, would take the proposal's own rule with it.
    holds_to = [field for field in proposal.holds_to if field not in edits] + [
        field for field in edits if field not in unchanged and getattr(proposal, field) == edits[field]
    ]
    if proposal.unit != current.unit:
        edited = changed(current, **edits)
        unchanged = [
            field
            for field in unchanged
            if not any(KIND_OF_FIELD[field].lengths(rules) for rules in (current, edited))
        ]
    return changed(proposal, **{field: edits[field] for field in unchanged}, holds_to=tuple(holds_to))


def edit_earlier(index: int | None) -> None:
    page.set_opened(EARLIER_EDITED, index)


def _row_now(row: int, year_shown: int | None) -> int:
    """The place of a row of the history, which a new year in another row of the same form may have moved."""
    years = [rules.from_year for rules in state.study().what_if.all_rules]
    return years.index(year_shown) if year_shown in years and years[row] != year_shown else row


def with_first_year(row: int, year_shown: int | None, year: int | None) -> Study:
    """The study with one row of the rules' history dated anew. Earlier rules are put back in order."""
    plan, latest = state.study().what_if, date.today().year + 1
    row, years = _row_now(row, year_shown), [rules.from_year for rules in plan.all_rules]
    if year is not None and not _FIRST_YEAR <= year <= latest:
        raise InputError(
            f"Row {row + 1} of the rules cannot be from {year}.",
            remedy=f"Enter a year of four figures, no later than {latest}.",
        )
    *past, current = (
        changed(rules, from_year=year) if place == row else rules
        for place, rules in enumerate(plan.all_rules)
    )
    if year and year in years and (other := years.index(year)) != row:
        first, second = sorted((row + 1, other + 1))
        raise InputError(
            f"Rows {first} and {second} of the rules are both from {year}.",
            remedy="Give one set of rules for a year.",
        )
    if year and row < len(past) and year > (current.from_year or latest):
        raise InputError(
            f"Row {row + 1} of the rules cannot be from {year}, after the current rules began.",
            remedy=f"Enter a year before {current.from_year}.",
        )
    in_order = sorted(past, key=lambda rules: rules.from_year or 0) if year else past
    study = state.study().with_what_if(past_rules=tuple(in_order), status_quo=current)
    if in_order != past:
        edit_earlier(None)
    return study


def with_earlier_rules() -> Study:
    """The study with an undated copy of its oldest rules put before them, and opened for editing."""
    plan = state.study().what_if
    if plan.all_rules[0].from_year is None:
        oldest = "the rules in row 1" if plan.past_rules else "the current rules"
        raise InputError(f"Nothing says when {oldest} began.", remedy="Enter that year first.")
    edit_earlier(-len(plan.all_rules))
    return state.study().with_what_if(
        past_rules=(regulations.as_proposal(plan.all_rules[0]), *plan.past_rules)
    )


def without_earlier_rules(row: int, year_shown: int | None) -> Study:
    edit_earlier(None)
    past = state.study().what_if.past_rules
    row = _row_now(row, year_shown)
    return state.study().with_what_if(past_rules=past[:row] + past[row + 1 :])
