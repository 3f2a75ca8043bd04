"""Every kind of rule has all its parts, and each part does something.

The regulations tried are made from each kind's own controls, so a new kind is tested with no change here.
"""

import inspect
import pkgutil
from functools import partial
from itertools import combinations, permutations, product

import pytest

from fishstock_core.advice import regulations, rules
from fishstock_core.advice.rules import controls
from fishstock_core.advice.rules.kind import RuleKind, WithoutForecast
from fishstock_core.advice.rules.registry import (
    DESCRIPTIVE_FIELDS,
    FILES,
    KINDS,
    RESTRICTIONS,
    UNIT_CONTROL,
    controls_at,
)
from fishstock_core.errors import InputError, MissingDatum, NoResult, catch_refusal
from fishstock_core.methods.fishery.anglers import NO_LIMIT
from fishstock_core.study.model import Regulation, Season, SpecialRule, WhatIf, changed
from tests.advice.test_next_season import STOCK
from tests.ui.app import go, start, text

PLAN = WhatIf(effort_by_month=(1,) * 12)
CLOSED_IN_SPRING = changed(PLAN, status_quo=Regulation(seasons=(Season(rule="closed"),)))
NO_RULES = Regulation()
LOCAL_RULES = [
    {"rule": "release"},
    {"rule": "closed"},
    {"bag_limit": 2, "min_length": 10, "one_over": 15, "max_length": 20},
    {"min_length": 20, "max_length": 10},
]
each_kind = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: type(kind).__name__)
each_restriction = pytest.mark.parametrize("kind", RESTRICTIONS, ids=lambda kind: type(kind).__name__)


def values_to_try(control):
    """Some values that the control can give its field."""
    match control:
        case controls.CountControl():
            return [control.low + 2, control.low + 3]
        case controls.LengthControl():
            return [10, 15, 20]
        case controls.PercentControl() | controls.OpenedEffortControl():
            return [0.2, 0.4]
        case controls.ChoiceControl():
            return list(control.choices)
        case controls.TextControl():
            return ["", "no chumming", "no gaffs"]
        case controls.SwitchControl():
            return [1.0]
        case controls.SeasonsControl():
            return [*((Season(**rule),) for rule in LOCAL_RULES), (Season(end=(6, 31)),)]
        case controls.SpecialRulesControl():
            return [(SpecialRule(share=0.3, **rule),) for rule in LOCAL_RULES]
    raise AssertionError(f"No values are known for a {type(control).__name__}.")


def entries(kind):
    """Each way of filling all the kind's fields from its controls."""
    values = {field: [] for field in kind.fields}
    for control in kind.controls:
        values[control.field] += values_to_try(control)
    return [dict(zip(values, chosen)) for chosen in product(*values.values())]


def entered(edits):
    return changed(NO_RULES, **edits | regulations.implied_by(edits))


def worded_fields(kind):
    return set(kind.fields) - set(kind.unworded_fields)


def is_refused(regulation):
    return isinstance(catch_refusal(lambda: regulations.check(regulation, 1, None)), NoResult)


def examples(kind):
    """Regulations that have this kind of rule and no other, and that pass their checks."""
    return [regulation for regulation in map(entered, entries(kind)) if not is_refused(regulation)]


def effect(regulation):
    """The fishery under the regulation, or the reason that it cannot be forecast."""
    effects = [
        catch_refusal(partial(regulations.fishery, regulation, plan, 1, NO_LIMIT))
        for plan in (PLAN, CLOSED_IN_SPRING)
    ]
    return [effect.reason if isinstance(effect, NoResult) else effect for effect in effects]


def limits(before, after):
    return regulations.harvest_ratio_limits(before, after, WhatIf(status_quo=Regulation(bag_limit=10)), 1)


def pairs_by_field(kind):
    """Each field of the kind, with each pair of examples that differ in it alone."""
    for first, second in combinations(examples(kind), 2):
        differing = [field for field in kind.fields if getattr(first, field) != getattr(second, field)]
        if len(differing) == 1:
            yield differing[0], first, second


def fields_that_change(kind, part):
    """The kind's fields in which a change, with the others left alone, changes `part(regulation)`."""
    return {field for field, first, second in pairs_by_field(kind) if part(first) != part(second)}


def written_kinds(base):
    for subclass in base.__subclasses__():
        yield from written_kinds(subclass) if inspect.isabstract(subclass) else [subclass]


def test_every_field_of_a_regulation_belongs_to_exactly_one_kind_or_holds_no_rule():
    owned = [field for kind in KINDS for field in kind.fields]
    assert sorted([*owned, *DESCRIPTIVE_FIELDS, UNIT_CONTROL.field]) == sorted(Regulation.model_fields)


def test_every_kind_that_is_written_is_in_the_registry():
    files = {module.name for module in pkgutil.iter_modules(rules.__path__)}
    assert files - {"change", "controls", "division", "kind", "local", "registry"} == set(FILES)
    assert set(written_kinds(RuleKind)) == {type(kind) for kind in KINDS}


@each_kind
def test_each_field_has_a_control_and_lengths_have_length_controls(kind):
    assert {control.field for control in kind.controls} == set(kind.fields) != set()
    lengths = {control.field for control in kind.controls if isinstance(control, controls.LengthControl)}
    assert lengths == set(kind.length_fields)


@each_kind
def test_each_field_changes_the_fishery_or_else_its_forecast_is_refused_and_it_changes_the_limits(kind):
    if not isinstance(kind, WithoutForecast):
        assert fields_that_change(kind, effect) == set(kind.fields)
        return
    moving = {
        field
        for field, first, second in pairs_by_field(kind)
        if limits(first, second) != (1, 1) or limits(NO_RULES, first) != limits(NO_RULES, second)
    }
    assert moving == set(kind.fields)
    for example in filter(kind.provisions, examples(kind)):
        with pytest.raises(MissingDatum, match=kind.datum):
            regulations.fishery(example, PLAN, 1, NO_LIMIT)
        assert regulations.fishery(changed(example, bag_limit=1), WhatIf(status_quo=example), 1, 5).bag == 1


@each_kind
def test_each_field_changes_the_clause_and_the_proposals_name(kind):
    assert fields_that_change(kind, kind.clause) == worded_fields(kind)
    assert fields_that_change(
        kind, lambda proposal: regulations.changes(proposal, NO_RULES)
    ) == worded_fields(kind)


@each_restriction
def test_each_field_changes_the_full_wording(kind):
    def wording(regulation):
        return [provision.text for provision in kind.provisions(regulation)]

    assert fields_that_change(kind, wording) == worded_fields(kind)
    assert (kind.clause(NO_RULES), wording(NO_RULES)) == ("", [])


@each_restriction
def test_a_restriction_says_how_it_is_lifted_and_whether_release_makes_it_moot(kind):
    allowing_harvest = (example for example in examples(kind) if not regulations.releases_all(example))
    example = next(filter(kind.provisions, allowing_harvest))
    assert regulations.changes(NO_RULES, example).lower().startswith(kind.lifted(example) or "no change yet")
    release_only = changed(example, bag_limit=0)
    assert (
        kind.provisions(example)[0] in regulations.provisions(release_only).values()
    ) != kind.governs_keeping


@each_restriction
def test_a_restriction_has_limits_that_move_when_it_is_made_or_lifted(kind):
    assert all(limits(example, example) == (1, 1) for example in examples(kind))
    moved = [
        limits(*pair)
        for example in examples(kind)
        for pair in permutations([Regulation(bag_limit=10), example])
    ]
    moved += [limits(second, first) for _, first, second in pairs_by_field(kind)]
    assert all(0 <= low <= high for low, high in moved)
    assert any(low < 1 for low, _ in moved) and any(high > 1 for _, high in moved)


def test_no_two_kinds_share_a_subject():
    subjects = [
        subject
        for kind in RESTRICTIONS
        for subject in {
            provision.subject for example in examples(kind) for provision in kind.provisions(example)
        }
    ]
    assert len(subjects) == len(set(subjects))


@each_kind
def test_a_kind_with_a_check_of_its_own_refuses_something(kind):
    others = [{}, *(edits for other in KINDS if other is not kind for edits in entries(other))]
    tried = [entered(edits | beside) for edits in entries(kind) for beside in others]
    refuses = any(
        isinstance(catch_refusal(lambda r=regulation: kind.check(r)), NoResult) for regulation in tried
    )
    assert refuses == (type(kind).check is not RuleKind.check)


@each_kind
def test_a_rule_means_the_same_in_either_unit(kind):
    """The lengths tried are whole mm too: 254, 381 and 508."""
    for in_inches in examples(kind):
        in_mm = regulations.in_unit(in_inches, "mm", 1)
        assert effect(in_mm) == effect(in_inches)
        assert regulations.in_unit(in_mm, "in", 1) == in_inches


@pytest.mark.parametrize("field", [field for kind in KINDS for field in kind.length_fields])
def test_every_length_is_checked(field):
    with pytest.raises(InputError, match="300 inches fits no sport fish"):
        regulations.check(Regulation(**{field: 300}), 1, None)


def test_the_editor_draws_every_control_in_its_order():
    app = start(STOCK.with_what_if(proposals=(Regulation(opened_effort=0.1),)))
    app.session_state["page of controls"].opened["proposal being edited"] = 1
    app.session_state["popover more 1"] = True
    text(go(app, "what_if"))
    drawn = [widget.label for widget in app.main if str(getattr(widget, "key", "")).startswith("scenario 1 ")]
    declared = [
        f"{control.label} (in)" if isinstance(control, controls.LengthControl) else control.label
        for place in controls.Place
        for control in controls_at(place)
    ]
    assert [label for label in drawn if label not in ("Proposal number", "Proposed by", "Name")] == declared
