"""Approve a version of a study with its documents, and see how a study stands to its approvals."""

import json

from fishstock_core.assessment import Assessment
from fishstock_core.store.approvals import Approval, Approvals, KeptFile
from fishstock_core.study.model import changed
from fishstock_ui.exhibits.documents.approved_numbers import moves
from fishstock_ui.exhibits.documents.standing import Standing
from fishstock_ui.exhibits.units import Ruler
from fishstock_ui.export import Progress, export, file_name, name_of, pack_files, zipped


def approve(
    approvals: Approvals, approval: Approval, assessment: Assessment, progress: Progress, ruler: Ruler
) -> None:
    """Make the documents of the approval's version, and keep them with it. `Approvals.begin` gives one.

    The `assessment` only saves time: what is approved is what the store holds.
    """
    study = approvals.store.load(approvals.study_id, approval.version, assessment.surveys.saved).study
    if study != assessment.surveys.saved:
        assessment = Assessment(study)
    standing, results = Standing(approval, has_same_inputs=True), assessment.to_dict()
    files = pack_files(assessment, progress, ruler, standing)
    files["pack"] = zipped({name_of(assessment, kind): data for kind, data in files.items()})
    files["html"] = export(assessment, "html", ruler=ruler, standing=standing)
    documents = {kind: KeptFile(name_of(assessment, kind), data) for kind, data in files.items()}
    documents["results"] = KeptFile(
        file_name(f"{study.name[:44]} results", "json"), json.dumps(results, indent=1).encode()
    )
    approvals.give(approval, results, documents)


def standing_of(approvals: Approvals, assessment: Assessment) -> Standing:
    """How the assessed study stands to the latest approval. An earlier one has been superseded."""
    if not (given := approvals.all()):
        return Standing()
    approval, study = given[-1], assessment.surveys.saved
    approved_study = approvals.store.load(approvals.study_id, approval.version, study).study
    moved = moves(approvals.results(approval.version), assessment.to_dict())
    has_same_inputs = changed(approved_study, moved_headlines=study.moved_headlines) == study
    return Standing(approval, has_same_inputs, moved)
