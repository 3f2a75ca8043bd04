"""Approving a study on its pages, and what its documents then say. The fish are made up."""

import io
import zipfile

import openpyxl
import pytest

from fishstock_core.assessment import Assessment
from fishstock_core.store.approvals import Approvals
from fishstock_core.store.draft import Draft
from fishstock_core.store.studies import Store
from fishstock_core.study.archive import open_study
from fishstock_core.study.model import Documents, changed
from fishstock_ui import bundle
from fishstock_ui.exhibits.documents.approved_numbers import moves
from fishstock_ui.exhibits.documents.standing import Standing
from fishstock_ui.exhibits.units import Ruler
from fishstock_ui.export import export
from fishstock_ui.export.approving import approve, standing_of
from fishstock_ui.widgets.state import Tab
from tests.store.releases import counted, release
from tests.ui.app import go, open_tab, start, text
from tests.ui.read_back import slide_text, word_text

pytestmark = pytest.mark.usefixtures("one_picture_of_a_kind")
KINDS = ("briefing", "slides", "docx", "xlsx", "html")


def words_of(kind, content):
    if kind == "xlsx":
        sheets = openpyxl.load_workbook(io.BytesIO(content))
        return "\n".join(str(cell) for sheet in sheets for row in sheet.values for cell in row)
    if kind == "html":
        return content.decode().partition("<script")[0]
    return slide_text(content) if kind == "slides" else word_text(content)


def opened(study_id, page):
    app = start()
    app.session_state["tab"] = Tab.opened(Store(), study_id)
    return go(app, page)


def press_approve(app):
    app.text_input("name of reviewer").set_value("Ann Lee")
    return text(app.button("approve").click().run())


@pytest.fixture
def approvals():
    approvals = Approvals(Store(), Store().add(counted()))
    approve(approvals, approvals.begin(1, "Ann Lee"), Assessment(counted()), float, Ruler())
    return approvals


def test_kept_documents_name_their_reviewer_and_a_later_draft_gives_old_beside_new(approvals):
    recounted = Assessment(counted(19))
    standing = standing_of(approvals, recounted)
    for kind in KINDS:
        kept = words_of(kind, approvals.document(1, kind))
        assert ("Approved by Ann Lee on" in kept, "draft" in kept.lower()) == (True, False)
        draft = words_of(kind, export(recounted, kind, standing=standing))
        assert ("Draft" in draft, "approved" in draft.lower()) == (True, False)
        assert all(figure in draft for figure in ("At approval", "999 fish (", "499 fish ("))
    pack = zipfile.ZipFile(io.BytesIO(approvals.document(1, "pack")))
    assert pack.read(approvals.names(1)["briefing"]) == approvals.document(1, "briefing")


def test_nothing_typed_copied_or_uploaded_is_approved(approvals):
    assert standing_of(approvals, Assessment(counted())).is_approved
    typed = Assessment(changed(counted(), documents=Documents(reviewer="Ann Lee", review_date="May")))
    standing = standing_of(approvals, typed)
    assert (standing.is_approved, standing.moves) == (False, [])
    report = word_text(export(typed, "docx", standing=standing))
    assert ("Draft" in report, "approved" in report.lower()) == (True, False)
    copy = open_study("copy", approvals.document(1, "study"))
    assert standing_of(Approvals(Store(), Store().add(copy)), Assessment(copy)) == Standing()


def test_a_release_makes_the_study_a_draft_and_leaves_its_documents(approvals, monkeypatch):
    kept = approvals.document(1, "pack")
    assert "Approved by Ann Lee" in text(opened(approvals.study_id, "summary"))
    release(monkeypatch)
    assert not standing_of(approvals, Assessment(counted())).is_approved
    app = opened(approvals.study_id, "summary")
    assert all(
        part in text(app) for part in ("methods have changed since Ann Lee", "999 fish (", "1,199 fish (")
    )
    assert "From the same data" in text(app)
    next(button for button in app.button if button.label == "Accept the new estimate").click().run()
    shown = text(opened(approvals.study_id, "summary"))
    assert ("From the same data" in shown, "At approval" in shown) == (False, True)
    assert approvals.document(1, "pack") == kept


def test_restoring_a_version_of_an_earlier_release_accepts_nothing(monkeypatch):
    study_id = Store().add(counted())
    opened(study_id, "summary")
    release(monkeypatch)
    app = open_tab(opened(study_id, "history"), "Compare and restore").run()
    next(button for button in app.button if button.label == "Restore version 1").click().run()
    assert len(Store().load(study_id).study.moved_headlines) == 1


def test_a_reviewer_approves_only_the_version_on_the_screen():
    study_id = Store().add(counted())
    app = opened(study_id, "report")
    Draft.opened(Store(), study_id).change("recount", lambda: counted(19))
    assert "has changed since you last saw it" in press_approve(app)
    assert "Approved by Ann Lee" in press_approve(app)
    assert Approvals(Store(), study_id).results(2)["abundance"]["value"] == pytest.approx(499)


def test_the_commands_documents_are_drafts(run, approvals, tmp_path):
    (tmp_path / "approved.fishstock").write_bytes(approvals.document(1, "study"))
    assert not run("approved.fishstock", "--report", "report.docx")[0]
    assert "Draft for review" in word_text((tmp_path / "report.docx").read_bytes())


def results(survival=0.5, long_fish=200, harvest=80, name="Two fish", change=-0.2):
    season = {"change": {"median": change, "low": -0.4, "high": -0.1}}
    return {
        "at_or_above": {"length": 300, "abundance": {"value": long_fish}},
        "years": [{"year": 2031, "abundance": None, "survival": {"value": survival}}],
        "harvest": [{"year": 2031, "harvest": harvest}] if harvest else [],
        "what_if": {"scenarios": [{"name": name, "next_season": season, "projection": None, "limits": None}]},
    }


@pytest.mark.parametrize(
    ("change", "moved"),
    [
        ({"survival": 0.6}, [("50.0%", "60.0%")]),
        ({"long_fish": 150}, [("200 fish", "150 fish")]),
        ({"harvest": 90}, [("80", "90")]),
        ({"harvest": None}, [("80", "not given")]),
        ({"name": "One fish", "change": -0.3}, [("−20% (−40% to −10%)", "−30% (−40% to −10%)")]),
        ({"name": "Bag of two", "long_fish": 200.1}, []),
    ],
)
def test_each_kind_of_number_is_set_beside_the_approved_one(change, moved):
    assert [(move.old, move.new) for move in moves(results(), results(**change))] == moved


@pytest.mark.parametrize("name", ["fielding-lake-1990", "fielding-lake-trout-2022"])
def test_an_examples_numbers_are_read_from_its_results(name):
    approved = Assessment(bundle.open_example(name)).to_dict()
    assert not moves(approved, approved)
    assert len(moves(approved, {})) > 3
