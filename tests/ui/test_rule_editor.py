"""Seasons, special rules and the rules' history, as they are entered."""

import pytest

from fishstock_core.study.model import Regulation
from tests.advice.test_next_season import STOCK
from tests.ui.app import by_key, go, start, text

NOW = Regulation(bag_limit=1, min_length=12, from_year=2007)
EARLIER = (Regulation(bag_limit=10, from_year=1981), Regulation(bag_limit=2, from_year=1989))


def run(app):
    app.session_state["popover current rules"] = True
    return text(app.run())


def opened(**plan):
    app = go(start(STOCK.with_what_if(**plan)), "what_if")
    run(app)
    return app


def enter(app, key, figure):
    by_key(app.number_input, key).set_value(figure)
    return click(app, "apply current rules")


def click(app, key):
    app.button(key).click()
    return run(app)


def plan(app):
    return app.session_state["tab"].study.what_if


def history(app):
    return [(rules.from_year, rules.bag_limit) for rules in plan(app).all_rules]


def test_earlier_rules_are_added_edited_and_removed():
    app = opened(status_quo=Regulation(bag_limit=1), proposals=(Regulation(bag_limit=1),))
    assert "Nothing says when the current rules began" in click(app, "Add earlier rules")
    enter(app, "rules from 0", 2007)
    click(app, "Add earlier rules")
    enter(app, "scenario -1 bag_limit", 2)
    enter(app, "rules from -1", 1989)
    click(app, "Add earlier rules")
    enter(app, "scenario -2 bag_limit", 4)
    enter(app, "rules from -2", 1994)
    assert history(app) == [(1989, 2), (1994, 4), (2007, 1)]
    click(app, "remove rules -2")
    assert history(app) == [(1994, 4), (2007, 1)]
    assert plan(app).proposals == (Regulation(bag_limit=1),)


@pytest.mark.parametrize(
    ("index", "year", "refusal"),
    [
        (-2, 1989, "Rows 1 and 2 of the rules are both from 1989"),
        (-2, 2007, "Rows 1 and 3 of the rules are both from 2007"),
        (-1, 89, "Row 2 of the rules cannot be from 89"),
        (0, 2150, "Row 3 of the rules cannot be from 2150"),
        (-2, 2010, "Row 1 of the rules cannot be from 2010"),
        (0, 1985, "Row 3 of the rules is from 1985"),
        (-1, None, "Row 2 of the rules has no first year"),
    ],
)
def test_a_bad_year_is_refused_by_row_and_nothing_is_lost(index, year, refusal):
    app = opened(status_quo=NOW, past_rules=EARLIER)
    assert refusal in enter(app, f"rules from {index}", year)
    assert plan(app).all_rules == (*EARLIER, NOW)


def test_a_special_rule_takes_its_share_and_limits_and_lengths_stay_in_their_unit():
    in_mm = Regulation(unit="mm", special_rules=[{"rule": "limits"}])
    app = opened(status_quo=Regulation(special_rules=[{"rule": "limits"}]), proposals=(in_mm,))
    enter(app, "scenario 0 special rule 0 min_length", 12.0)
    enter(app, "scenario 0 special rule 0 share", 25.0)
    assert "fits no sport fish" in enter(app, "scenario 0 special rule 0 max_length", 300.0)
    special = plan(app).status_quo.special_rules[0]
    assert (special.share, special.min_length, special.max_length) == (0.25, 12, None)
    assert plan(app).proposals == (in_mm,)


def test_the_changes_of_a_form_are_one_step_and_a_button_in_it_keeps_them():
    app = opened(status_quo=Regulation(slot_low=8, slot_high=9, special_rules=[{"rule": "limits"}]))
    typed = {"slot_low": 11.0, "slot_high": 13.0, "special rule 0 share": 25.0, "special rule 0 bag_limit": 2}
    for name, figure in typed.items():
        by_key(app.number_input, f"scenario 0 {name}").set_value(figure)
    click(app, "scenario 0 add season")
    rules = plan(app).status_quo
    assert (rules.slot_low, rules.slot_high, len(rules.seasons)) == (11, 13, 1)
    assert (rules.special_rules[0].share, rules.special_rules[0].bag_limit) == (0.25, 2)
    assert [step.name for step in app.session_state["tab"].done] == [
        "change the current rules",
        "add a season by date",
    ]


def test_a_year_that_moves_its_row_takes_that_rows_other_changes_with_it():
    app = opened(status_quo=NOW, past_rules=EARLIER)
    click(app, "edit rules -2")
    by_key(app.number_input, "scenario -2 bag_limit").set_value(7)
    by_key(app.number_input, "rules from -1").set_value(1990)
    enter(app, "rules from -2", 1995)
    assert history(app) == [(1990, 2), (1995, 7), (2007, 1)]


def test_a_refused_form_that_is_closed_says_what_was_not_saved():
    app = opened(status_quo=NOW)
    enter(app, "scenario 0 max_length", 10.0)
    app.session_state["popover current rules"] = False
    assert "Not saved: “Maximum (in)”." in text(app.run())
    assert plan(app).status_quo == NOW


def test_a_slip_in_a_current_rule_does_not_take_a_proposals_own_rule_with_it():
    proposals = (Regulation(bag_limit=1), Regulation(bag_limit=5, min_length=12))
    app = opened(status_quo=Regulation(bag_limit=5), proposals=proposals)
    for bag in (1, 10):
        by_key(app.number_input, "scenario 0 bag_limit").set_value(bag).run()
    assert app.session_state["tab"].study.what_if.proposals == (
        Regulation(bag_limit=1),
        Regulation(bag_limit=10, min_length=12),
    )
