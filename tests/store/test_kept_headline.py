"""Every save keeps the headline, and a release that moves it says so. The fish are made up."""

import io
import json
import zipfile

import pytest

import fishstock_core as fs
from fishstock_core.assessment import Assessment
from fishstock_core.memo import Memo
from fishstock_core.store.draft import Draft
from fishstock_core.store.headline_watch import HeadlineWatch
from fishstock_core.store.studies import Store
from fishstock_core.study.data_folder import data_folder
from fishstock_core.study.kept_headline import KeptHeadline
from fishstock_core.study.model import changed
from fishstock_core.survey.surveys import Surveys
from fishstock_core.version import __version__
from fishstock_ui.export import export
from tests.store.releases import counted, office, release
from tests.support import RELEASED, as_csv, fish_rows, study_of


def moves(assessment):
    return [str(caution.text) for caution in assessment.cautions if caution.kind == "methods_changed"]


def looked_at(draft):
    """What a page does with an open study."""
    watch = HeadlineWatch(draft, Memo())
    for _ in range(2):
        watch.keep_up(Surveys(draft.study))
    return moves(Assessment(draft.study))


@pytest.fixture
def file_of(tmp_path):
    def written(assessment):
        path = tmp_path / "saved.fishstock"
        path.write_bytes(export(assessment, "study"))
        return path

    return written


@pytest.fixture
def study_id():
    draft = Draft(counted())
    draft.save()
    assert not looked_at(draft)
    return draft.id


def test_a_file_keeps_its_headline_and_says_when_a_release_moves_it(file_of, monkeypatch):
    path = file_of(Assessment(counted()))
    kept = json.loads(zipfile.ZipFile(path).read("study.json"))["headline"]
    assert (kept["value"], kept["software"]) == (pytest.approx(999), __version__)
    assert not moves(fs.assess(path))
    release(monkeypatch)
    assessment = fs.assess(path)
    (text,) = moves(assessment)
    assert text.index("999 fish") < text.index("1,199 fish")
    assert text in assessment.abundance.warnings
    assert text in assessment.to_dict()["abundance"]["warnings"]
    assert moves(fs.assess(file_of(assessment))) == [text]
    assert not moves(fs.assess(file_of(fs.assess(path, models="current"))))


def test_a_flag_neither_raises_the_caution_nor_hides_it(file_of, monkeypatch):
    path = file_of(Assessment(study_of(as_csv(fish_rows(60, 45, 24)))))
    trimmed = fs.assess(path, min_length=310)
    assert trimmed.abundance.value != fs.assess(path).abundance.value
    assert not moves(trimmed)
    release(monkeypatch)
    assert moves(fs.assess(path, min_length=310)) == moves(fs.assess(path)) != []


def test_inputs_edited_by_hand_are_no_change_of_method(file_of):
    path = file_of(Assessment(counted()))
    manifest = json.loads(zipfile.ZipFile(io.BytesIO(path.read_bytes())).read("study.json"))
    manifest["study"]["tables"]["mark_recapture"]["rows"][0]["recaptured"] = 19
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("study.json", json.dumps(manifest))
    assert fs.assess(path).abundance.value == pytest.approx(499)
    assert not moves(fs.assess(path))


@pytest.mark.parametrize(
    ("change", "agrees"),
    [
        ({"value": 5000.4, "low": 4003.0, "software": "9"}, True),
        ({"value": 5010.0}, False),
        ({"high": 6200.0}, False),
        ({"high": None}, False),
        ({"year": 2032}, False),
    ],
)
def test_rounding_is_no_move(change, agrees):
    kept = KeptHeadline(software="1", value=5000, low=4000, high=6000, year=2031)
    assert kept.agrees_with(changed(kept, **change)) is agrees


def test_a_study_of_an_earlier_version_says_it_once(file_of):
    opened = fs.assess(RELEASED / "1.0.0" / "minus-99.fishstock")
    assert len(moves(fs.assess(file_of(opened)))) == 1


def test_each_version_that_is_looked_at_keeps_its_headline(study_id):
    draft = Draft.opened(Store(), study_id)
    draft.change("recount", lambda: counted(19))
    assert not looked_at(draft)
    assert [version.headline["value"] for version in Store().history(study_id)] == pytest.approx([999, 499])


def test_the_caution_lasts_through_edits_until_it_is_accepted(study_id, monkeypatch):
    release(monkeypatch)
    draft = Draft.opened(Store(), study_id)
    (text,) = looked_at(draft)
    assert not draft.done
    draft.change("recount", lambda: changed(draft.study, tables=counted(19).tables))
    assert looked_at(Draft.opened(Store(), study_id)) == [text]
    draft.change("accept", lambda: changed(draft.study, moved_headlines=()))
    assert not looked_at(Draft.opened(Store(), study_id))


def test_an_edit_that_was_never_assessed_hides_no_move(study_id, monkeypatch):
    Draft.opened(Store(), study_id).change("recount", lambda: counted(19))
    release(monkeypatch)
    (text,) = looked_at(Draft.opened(Store(), study_id))
    assert all(figure in text for figure in ("999 fish", "1,199 fish"))


def test_a_reader_is_told_and_saves_nothing(study_id, monkeypatch):
    office(data_folder())
    release(monkeypatch)
    draft = Draft.opened(Store("reader@example.org"), study_id)
    assert looked_at(draft)
    assert (draft.is_trial, draft.store.latest(study_id)) == (False, 1)
    assert looked_at(Draft.opened(Store("editor@example.org"), study_id))
