"""A study open for editing: undo, autosave, and two people at once. The fish are made up."""

import threading
import time

import pytest

from fishstock_core.errors import InputError
from fishstock_core.store.draft import Draft
from fishstock_core.store.studies import Store
from fishstock_core.store.versions import Versions
from fishstock_core.study.file_edits import remove_file
from fishstock_core.study.model import Regulation, changed
from tests.support import as_csv, fish_rows, study_of

STUDY = study_of(as_csv(fish_rows())).with_what_if(status_quo=Regulation(bag_limit=5))


def on_disk(draft):
    return Store().load(draft.id).study


def set_bag(draft, bag):
    rules = changed(draft.study.what_if.status_quo, bag_limit=bag)
    draft.change("change the bag", lambda: draft.study.with_what_if(status_quo=rules))


def rename(draft, name):
    draft.change("rename", lambda: changed(draft.study, name=name))


def bag_of(study):
    return study.what_if.status_quo.bag_limit


@pytest.fixture
def two_people():
    study_id = Store().add(STUDY)
    return [Draft.opened(Store(address), study_id) for address in ("a@example.org", "b@example.org")]


def test_undo_and_redo_are_named_saved_and_cleared_by_a_new_change():
    draft = Draft(STUDY)
    draft.change("remove fish.csv", lambda: remove_file(draft.study, "fish.csv"))
    draft.change("nothing", lambda: changed(draft.study))
    assert [step.name for step in draft.done] == ["remove fish.csv"]
    draft.undo()
    assert (on_disk(draft), draft.undone[-1].name) == (STUDY, "remove fish.csv")
    draft.redo()
    assert not on_disk(draft).sources
    draft.undo()
    rename(draft, "Lake")
    assert not draft.undone


def test_undo_and_redo_outlast_a_reload():
    draft = Draft(STUDY)
    for bag in (4, 3, 2):
        set_bag(draft, bag)
    draft.undo()
    for take_step, bag in (
        (Draft.undo, 4),
        (Draft.undo, 5),
        (Draft.undo, 5),
        (Draft.redo, 4),
        (Draft.redo, 3),
    ):
        take_step(Draft.opened(Store(), draft.id))
        assert bag_of(on_disk(draft)) == bag


def test_changes_from_many_threads_all_land_in_one_study():
    draft = Draft(STUDY)

    def one_more():
        seed = draft.study.settings.seed
        time.sleep(0.002)
        return draft.study.with_settings(seed=seed + 1)

    threads = [threading.Thread(target=draft.change, args=("seed", one_more)) for _ in range(20)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (len(Store().studies()), on_disk(draft).settings.seed) == (1, 21)


def test_changes_to_different_fields_are_merged_and_each_undoes_only_their_own(two_people):
    first, second = two_people
    set_bag(first, 4)
    rename(second, "Lake")
    assert (bag_of(second.study), second.study.name) == (4, "Lake")
    first.undo()
    assert second.catch_up()
    assert (bag_of(second.study), second.study.name) == (5, "Lake")
    assert [version.author for version in Store().history(first.id)][1:] == [
        "a@example.org",
        "b@example.org",
        "a@example.org",
    ]
    assert not Store().clashes(first.id, second.study)


@pytest.mark.parametrize(("takes_new_value", "bag"), [(False, 4), (True, 2)])
def test_two_values_for_one_field_both_last_until_someone_chooses(two_people, takes_new_value, bag):
    first, second = two_people
    set_bag(first, 4)
    set_bag(second, 2)
    rename(first, "Lake")
    later = Draft.opened(second.store, second.id)
    (clash,) = Store().clashes(later.id, later.study)
    assert (clash.author, clash.other_author) == ("b@example.org", "a@example.org")
    assert [(change.before, change.after) for change in clash.changes] == [("4", "2")]
    later.settle(clash.id, takes_new_value)
    assert (bag_of(on_disk(later)), later.study.name) == (bag, "Lake")
    assert not Store().clashes(later.id, later.study)
    with pytest.raises(InputError, match="just chosen"):
        first.settle(clash.id, not takes_new_value)
    (recorded,) = Store().history(later.id)[-1].changes
    assert {recorded.before, recorded.after} == {"4", "2"}


def test_a_clash_that_an_edit_settles_does_not_return(two_people):
    first, second = two_people
    set_bag(first, 4)
    set_bag(second, 2)
    set_bag(second, 2)
    set_bag(second, 1)
    assert (bag_of(on_disk(second)), Store().clashes(second.id, second.study)) == (1, [])


def test_changes_made_while_saves_fail_are_saved_in_order_once_they_can_be(two_people, monkeypatch):
    def disk_full(*_):
        raise OSError(28, "No space left on device")

    first, second = two_people
    with monkeypatch.context() as patched:
        patched.setattr(Versions, "add", disk_full)
        set_bag(first, 4)
        set_bag(first, 3)
        first.undo()
        assert (first.is_saved, first.save_failure.finding, bag_of(first.study)) == (
            False,
            "the disk is full.",
            4,
        )
    rename(second, "Lake")
    first.save()
    assert (first.is_saved, bag_of(on_disk(first)), first.study.name) == (True, 4, "Lake")
    Draft.opened(first.store, first.id).redo()
    assert bag_of(on_disk(first)) == 3
