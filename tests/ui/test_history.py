"""The History page. The fish and the people are made up."""

import time

import pytest
from streamlit.testing.v1 import AppTest

from fishstock_core.store.approvals import Approvals
from fishstock_core.store.changes import Change
from fishstock_core.store.draft import Draft
from fishstock_core.store.people import Role
from fishstock_core.store.studies import Store
from fishstock_core.store.versions import Versions
from fishstock_core.study.model import Regulation, Study, changed
from fishstock_ui.exhibits.stock import history
from tests.support import ROOT
from tests.ui.app import go, open_tab, start, text

# Chapman's estimate is 100 × 100 / 10 − 1 = 999, and with 19 recaptures 499.
COUNTS = {"marked": 99, "examined": 99, "recaptured": 9}
STUDY = Study().with_table("mark_recapture", [COUNTS]).with_what_if(status_quo=Regulation(bag_limit=5))
COMPARE = "Compare and restore"


@pytest.fixture
def ann():
    return Draft.opened(Store("ann@example.org"), Store().add(STUDY))


def set_bag(draft, bag):
    rules = changed(draft.study.what_if.status_quo, bag_limit=bag)
    draft.change("change the bag", lambda: draft.study.with_what_if(status_quo=rules))


def history_of(draft):
    app = AppTest.from_file(str(ROOT / "fishstock_ui" / "shell.py"), default_timeout=120)
    app.query_params["study"] = draft.id
    return go(app.run(), "history")


def button(app, label):
    return next((button for button in app.button if button.label == label), None)


def test_an_example_and_an_empty_study_say_why_they_have_no_history():
    app = go(start(), "history")
    assert "No study is open. Open or start one" in text(app)
    app.session_state["tab"].example = "any"
    assert "An example stays as it is" in text(app.run())


def test_it_opens_with_who_changed_what_and_lists_undo_and_redo(ann):
    assert "Nobody has changed this study" in text(history_of(ann))
    set_bag(ann, 4)
    ann.undo()
    ann.redo()
    shown = text(history_of(ann))
    assert "last changed by ann@example.org on " in shown
    assert ", with Redo. Bag limit now: 5 to 4." in shown
    order = ["Redo version 2", "Undo version 2", "Bag limit now: 4 to 5", "Change the bag", "Start the study"]
    assert sorted(order, key=shown.index) == order


def test_with_no_sign_in_nobody_is_named():
    draft = Draft(STUDY)
    set_bag(draft, 4)
    shown = text(history_of(draft))
    assert "last changed on " in shown
    assert " Who " not in shown


@pytest.mark.parametrize(
    ("takes_new_value", "expected"),
    [(False, "Bag limit now stays 4, and not 3"), (True, "Bag limit now: 4 to 3")],
)
def test_a_settled_clash_keeps_both_values(ann, takes_new_value, expected):
    bob = Draft.opened(Store("bob@example.org"), ann.id)
    set_bag(ann, 4)
    set_bag(bob, 3)
    bob.settle(bob.store.clashes(bob.id, bob.study)[0].id, takes_new_value)
    assert expected in text(history_of(ann))


def test_a_version_is_compared_and_restored_as_a_change_that_can_be_undone(ann):
    ann.change("recount", lambda: ann.study.with_table("mark_recapture", [COUNTS | {"recaptured": 19}]))
    app = open_tab(history_of(ann), COMPARE).run()
    for expected in ("999 fish", "499 fish", "version 2 is 50% lower than in version 1", "recaptured  9  19"):
        assert expected in text(app)
    button(app, "Restore version 1").click()
    assert "now stands as it did in version 1" in text(open_tab(app, COMPARE).run())
    assert Store().load(ann.id) == (STUDY, 3)
    app.button("undo").click().run()
    assert Store().load(ann.id) == (ann.study, 4)


def test_estimates_of_different_sizes_of_fish_are_not_called_a_fall(ann):
    ann.change("raise the minimum", lambda: ann.study.with_settings(min_length=270))
    for version, fish in ((1, 999.0), (2, 400.0)):
        Store().keep_headline(ann.id, version, {"software": "0.9", "value": fish})
    first, second = (
        history.Side(version, Store().load(ann.id, version.number).study, history.kept_headline(version))
        for version in Store().history(ann.id)
    )
    assert "different sizes of fish" in history.estimates_compared(first, second)[0].text


def test_the_headline_that_was_kept_is_shown_and_not_todays(ann):
    set_bag(ann, 4)
    app = history_of(ann)
    Store().keep_headline(ann.id, 1, {"software": "0.9", "value": 777.0, "low": 600.0, "high": 950.0})
    shown = text(open_tab(app, COMPARE).run())
    assert "777 fish" in shown
    assert "95% interval 600 to 950. As kept at the time, by Fishstock 0.9." in shown


def test_an_approved_version_is_marked(ann):
    set_bag(ann, 4)
    approvals = Approvals(Store(), ann.id)
    approvals.give(approvals.begin(2, "Rae"), {}, {})
    shown = text(history_of(ann))
    assert ("2 (approved)" in shown, "1 (approved)" in shown) == (True, False)
    assert "Approve version 2" in shown


def test_a_reader_may_compare_but_not_restore(ann, monkeypatch):
    set_bag(ann, 4)
    monkeypatch.setattr("fishstock_core.store.people.role_of", lambda *_: Role.READER)
    app = open_tab(history_of(ann), COMPARE).run()
    assert "Both versions give the same estimate." in text(app)
    assert "Only an editor can restore" in text(app)
    assert button(app, "Restore version 1") is None


def test_a_thousand_versions_are_paged_and_searched_quickly(ann):
    with ann.store.acting_as(Role.EDITOR) as database:
        for year in range(1000, 2000):
            Versions(database, ann.id).add(STUDY, "", "count", [Change("Year", "none", f"y{year}")], "edit")
    app = history_of(ann)
    started = time.process_time()
    shown = text(app.run())
    assert time.process_time() - started < 1
    assert ("y1900" in shown, "y1899" in shown) == (True, False)
    assert "y1005" in text(app.text_input[0].set_value("Y1005").run())
