"""Who may approve what, and what an approval keeps. The fish are made up."""

from dataclasses import replace

import pytest

from fishstock_core.errors import InputError
from fishstock_core.store.approvals import Approvals, KeptFile
from fishstock_core.store.draft import Draft
from fishstock_core.store.people import NotAllowed
from fishstock_core.store.studies import Store
from fishstock_core.study.data_folder import data_folder
from fishstock_core.study.model import changed
from fishstock_core.version import __version__
from tests.store.releases import counted, office

RESULTS, DOCUMENTS = {"abundance": {"value": 999}}, {"briefing": KeptFile("lake.docx", b"\x00as it was")}


@pytest.fixture
def study_id():
    return Store().add(counted())


def rename(draft, name):
    draft.change("rename", lambda: changed(draft.study, name=name))


def test_an_approval_is_kept_through_edits_and_shows_in_the_history(study_id):
    approvals = Approvals(Store(), study_id)
    approvals.give(approvals.begin(1, " Ann  Lee ", "Sound."), RESULTS, DOCUMENTS)
    rename(Draft.opened(Store(), study_id), "Later")
    (approval,) = approvals.all()
    assert (approval.version, approval.reviewer, approval.software) == (1, "Ann Lee", __version__)
    assert (approvals.results(1), approvals.document(1, "briefing")) == (RESULTS, b"\x00as it was")
    noted = Store().history(study_id)[1]
    assert (noted.author, noted.action) == ("Ann Lee", "approve version 1")


def test_only_a_reviewer_approves_and_in_their_own_name(study_id):
    office(data_folder())
    reviewer = Approvals(Store("reviewer@example.org"), study_id)
    approval = reviewer.begin(1, "The Commissioner")
    assert approval.reviewer == "reviewer@example.org"
    for address in ("editor@example.org", "reader@example.org", ""):
        with pytest.raises(NotAllowed):
            Approvals(Store(address), study_id).give(replace(approval, reviewer=address), RESULTS, DOCUMENTS)
    with pytest.raises(NotAllowed):
        reviewer.give(replace(approval, reviewer="The Commissioner"), RESULTS, DOCUMENTS)
    reviewer.give(approval, RESULTS, DOCUMENTS)
    assert Approvals(Store("reader@example.org"), study_id).document(1, "briefing") == b"\x00as it was"
    with pytest.raises(NotAllowed):
        Approvals(Store("stranger@example.org"), study_id).document(1, "briefing")


def test_with_no_sign_in_a_name_is_needed(study_id):
    with pytest.raises(InputError, match="name"):
        Approvals(Store(), study_id).begin(1, " ")


def test_a_change_while_the_documents_are_made_stops_the_approval(study_id):
    approvals = Approvals(Store(), study_id)
    approval = approvals.begin(1, "Ann Lee")
    rename(Draft.opened(Store(), study_id), "Later")
    with pytest.raises(InputError, match="has changed"):
        approvals.give(approval, RESULTS, DOCUMENTS)
    assert not approvals.all()


def test_a_version_is_approved_once(study_id):
    approvals = Approvals(Store(), study_id)
    first, second = approvals.begin(1, "Ann Lee"), approvals.begin(1, "Bo Ray")
    approvals.give(first, RESULTS, DOCUMENTS)
    with pytest.raises(InputError, match="Ann Lee has already"):
        approvals.give(second, RESULTS, DOCUMENTS)


def test_a_waiting_clash_stops_the_approval(study_id):
    first, second = Draft.opened(Store(), study_id), Draft.opened(Store(), study_id)
    rename(first, "Long Lake")
    rename(second, "Short Lake")
    with pytest.raises(InputError, match="wait for a choice"):
        Approvals(Store(), study_id).begin(Store().latest(study_id), "Ann Lee")
