"""A study's refusals and problems keep finding and remedy apart, and its JSON holds only plain text."""

import errno
import io
import json
import zipfile

import pytest

from fishstock_core import assess
from fishstock_core.assessment import Assessment
from fishstock_core.errors import InputError
from fishstock_core.messages import Reader, render
from fishstock_core.output.as_dict import question_dicts
from fishstock_core.store.draft import Draft
from fishstock_core.store.versions import Versions
from fishstock_core.study.archive import open_study, save_study
from fishstock_core.study.model import changed
from tests.study.manifests import manifest_of
from tests.support import as_csv, fish_rows, released, study_of, study_with

BOARD = Reader(gets_remedies=False)
STUDY = study_of(as_csv(fish_rows()))
TWO_LENGTHS = as_csv([(*row, row[2] + 20) for row in fish_rows()], "Event,Tag,Fork length,Total length")


def texts_in(content):
    """Every key and value that is text, at any depth."""
    if isinstance(content, dict):
        return texts_in([*content, *content.values()])
    if isinstance(content, list):
        return [text for part in content for text in texts_in(part)]
    return [content] if isinstance(content, str) else []


def test_a_validators_refusal_keeps_its_remedy_apart():
    with pytest.raises(InputError) as refused:
        changed(STUDY, sources=(*STUDY.sources, *STUDY.sources))
    message = refused.value.message
    assert (message.finding, message.remedy) == ("Two source files have the same name.", "Rename one.")


def test_a_damaged_file_keeps_the_remedy_of_its_cause_out_of_the_finding():
    saved = save_study(study_of(("a.csv", as_csv(fish_rows())), ("b.csv", as_csv(fish_rows(marked=21)))))
    manifest, damaged = manifest_of(saved), io.BytesIO()
    manifest["study"]["sources"][1]["name"] = "a.csv"
    with zipfile.ZipFile(io.BytesIO(saved)) as old, zipfile.ZipFile(damaged, "w") as new:
        for member in old.namelist():
            new.writestr(member, json.dumps(manifest) if member == "study.json" else old.read(member))
    with pytest.raises(InputError) as refused:
        open_study("lake.fishstock", damaged.getvalue())
    message = refused.value.message
    assert message.finding == (
        "lake.fishstock is damaged or is not a Fishstock study: Two source files have the same name."
    )
    assert message.remedy == "Rename one. Try another copy of the file."


def test_only_the_user_is_sent_to_the_summary_page_for_an_open_question():
    (problem,) = Assessment(study_of(TWO_LENGTHS)).problems
    assert problem.endswith(" Answer this on the Summary page.")
    assert "could each be the length" in render(problem, BOARD)
    assert "Summary page" not in render(problem, BOARD)


def test_only_the_user_is_told_what_to_do_with_a_sheet_that_is_not_understood():
    (problem,) = Assessment(study_of("Crew,Boat\nAnn,Skiff\nBob,Raft\n")).problems
    assert "Give its columns their roles" in problem
    assert (
        render(problem, BOARD)
        == "fish.csv: no fish or counts were found in it, by its headers or its values."
    )


def test_a_refusal_that_is_no_question_is_named_for_its_survey_and_asks_for_no_answer():
    counts = [{"experiment": "Lake", "marked": 0, "examined": 50, "recaptured": 0}]
    (problem,) = Assessment(study_with(mark_recapture=counts)).problems
    assert problem.startswith("Lake: ")
    assert "Summary page" not in problem


def test_the_length_in_a_refusal_is_rendered_in_the_readers_unit(tmp_path):
    counts = tmp_path / "counts.csv"
    counts.write_text("Marked,Examined,Recaptured\n50,50,10\n")
    with pytest.raises(InputError, match="at or above 254 mm") as refused:
        assess(counts, at_or_above=254)
    assert refused.value.message.render(Reader(25.4, gets_remedies=False)) == (
        "The number at or above 10 inches needs a survey within one season, with the length of each fish."
    )


def test_a_failed_autosave_keeps_its_remedy_apart(monkeypatch):
    def disk_full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Versions, "add", disk_full)
    draft = Draft(STUDY)
    draft.save()
    assert (draft.save_failure.finding, draft.save_failure.remedy) == ("the disk is full.", "Make some room.")


@pytest.mark.parametrize("study", [released("rich", 2), study_of(TWO_LENGTHS)], ids=["rich", "question"])
def test_json_and_tables_hold_only_plain_text(study):
    assessment = Assessment(study)
    cells = [table.to_dict("list") for table in assessment.tables.values()]
    texts = texts_in([assessment.to_dict(), question_dicts(assessment.surveys), cells])
    assert {type(text) for text in texts} == {str}
