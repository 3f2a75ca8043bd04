"""The audit of each design, from the page to the script. Every fish is made up."""

import datetime
import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

import fishstock_core as fs
from fishstock_core.assessment import Assessment
from fishstock_core.study.archive import save_study
from fishstock_core.survey.designs.two_event.survey import TwoEvent
from fishstock_ui.exhibits.survey.audit.views import SCRIPT
from fishstock_ui.export import export
from tests.simulated_files import as_field_file
from tests.simulator import Truth, simulate
from tests.support import FIVE_YEARS, ROOT, TWO_WEEKS, simulated, study_with
from tests.ui.app import go, open_tab, start, text
from tests.ui.read_back import word_text

FOUR_DAYS = tuple(datetime.date(2031, 6, day) for day in (2, 5, 8, 11))
DESIGNS = {
    "two events": (Truth(3000, (-2, -2), (0.5, 0.5), area_effect=(-0.5, 0.5), movement=0.2), TWO_WEEKS),
    "closed": (Truth(800, (-2, -1.5, -2, -1.5), (0,) * 4), FOUR_DAYS),
    "open": (Truth(1000, (-1,) * 5, (0,) * 5, survival=0.7), FIVE_YEARS),
}
REMOVAL = study_with(removal=[{"pass": 1, "caught": 300}, {"pass": 2, "caught": 100}])


def study_for(design):
    truth, dates = DESIGNS[design]
    return simulated(truth, dates=dates)


def write_field_file(design, name="fish.csv"):
    truth, dates = DESIGNS[design]
    Path(name).write_bytes(as_field_file(simulate(truth, 1), dates))


def numbers_in(line):
    return [float(word) for word in line.split() if word.replace(".", "", 1).isdigit()]


@pytest.mark.parametrize("design", DESIGNS)
def test_the_script_prints_the_commands_numbers_from_the_saved_study(design, run):
    write_field_file(design)
    status, printed, _ = run("fish.csv", "--min-length", "230", "--audit", "for/review", "--json")
    results = json.loads(printed)
    audit, headline = results["audit"], results["abundance"]["value"]
    assert not status
    assert Path("for/review/audit.py").read_text() == SCRIPT
    # Run as a module's text from the root, so that it is this Fishstock which the script imports.
    runner = f"import os, runpy; os.chdir({str(Path('for/review').resolve())!r}); runpy.run_path('audit.py')"
    opening = f"import sys; sys.path.insert(0, {str(ROOT)!r}); "
    lines = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", opening + runner],
        capture_output=True,
        check=True,
        encoding="utf-8",
    ).stdout.splitlines()
    assert f"{float(f'{headline:.3g}'):,.0f} fish" in lines[1]
    assert audit["ladder"][-1]["value"] == pytest.approx(audit["models"][0]["value"])
    assert audit["fit"]
    estimate = ("value", "se", "low", "high")
    for name, columns in (("ladder", estimate), ("priors", estimate), ("fit", ("chi_square", "df", "p"))):
        first = lines.index(name.capitalize()) + 2
        for line, row in zip(lines[first:], audit[name]):
            expected = [row[column] for column in columns]
            assert numbers_in(line)[-len(columns) :] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("design", ["two events", "closed"])
def test_the_ladder_ends_at_the_headline(design):
    assessment = Assessment(study_for(design))
    assert assessment.audit()["ladder"].value.iloc[-1] == pytest.approx(assessment.abundance.value)


@pytest.mark.parametrize("design", ["closed", "open"])
def test_the_file_for_mark_has_the_simulated_histories(design):
    truth, dates = DESIGNS[design]
    files = zipfile.ZipFile(io.BytesIO(export(Assessment(study_for(design)), "audit")))
    content = files.read(next(name for name in files.namelist() if name.endswith(".inp"))).decode()
    records = [line.rstrip(";").split() for line in content.splitlines() if not line.startswith("/*")]
    caught = [
        sum(abs(int(fish)) for history, fish, *_ in records if history[event] == "1")
        for event in range(len(dates))
    ]
    assert caught == [(simulate(truth, 1).event == event).sum() for event in range(len(dates))]


@pytest.mark.usefixtures("one_picture_of_a_kind")
@pytest.mark.parametrize("design", DESIGNS)
def test_the_page_the_report_and_the_workbook_have_the_audit(design):
    study = study_for(design)
    assessment = Assessment(study)
    audit = assessment.audit()
    page = text(open_tab(go(start(study), "survival" if design == "open" else "abundance"), "Audit").run())
    report = word_text(export(assessment, "docx"))
    for shown in (page, report):
        assert all(name in shown for name in (*audit["ladder"].step, *audit["fit"].test))
        assert f"{audit['ladder'].value.iloc[0]:,.0f}" in shown
        assert "audit = result.audit()" in shown
    workbook = openpyxl.load_workbook(io.BytesIO(export(assessment, "xlsx")))
    for name, column, key in (("terms", 3, "estimate"), ("counts", 4, "expected"), ("ladder", 2, "value")):
        cells = [row[column] for row in list(workbook[f"Audit {name}"].values)[4:]]
        assert cells == pytest.approx(list(audit[name][key]))
    assert any(name.startswith("Data 1") for name in workbook.sheetnames)


def test_an_ordinary_assessment_works_out_no_audit(run, monkeypatch):
    monkeypatch.setattr(TwoEvent, "audit", property(lambda _: pytest.fail("It was audited.")))
    write_field_file("two events")
    assert "audit" not in json.loads(run("fish.csv", "--json")[1])


def test_a_study_with_no_model_says_so_and_writes_nothing(run):
    Path("passes.fishstock").write_bytes(save_study(REMOVAL))
    status, _, refusal = run("passes.fishstock", "--audit", "review")
    assert (status, "none to audit" in refusal, Path("review").exists()) == (2, True, False)
    assert "none to audit" in text(open_tab(go(start(REMOVAL), "abundance"), "Audit").run())
    assert all(table.empty for table in fs.assess("passes.fishstock").audit().values())


def test_the_audit_replaces_no_input_and_refuses_a_file_as_its_folder(run):
    write_field_file("closed", "counts.csv")
    before = Path("counts.csv").read_bytes()
    status, _, refusal = run("counts.csv", "--audit", ".")
    assert (status, "would replace counts.csv" in refusal) == (2, True)
    status, _, refusal = run("counts.csv", "--audit", "counts.csv")
    assert (status, "could not be written" in refusal) == (2, True)
    assert Path("counts.csv").read_bytes() == before
