"""Every tab of every page, with every example, with odd studies and with none."""

import re

import pytest

from fishstock_core.store.studies import Store
from fishstock_core.study.model import Study, changed
from fishstock_ui.bundle import SAMPLE, open_example
from fishstock_ui.shipped import EXAMPLES
from fishstock_ui.widgets.layout import TITLES
from tests.simulator import Truth
from tests.support import FIVE_YEARS, FORMS, as_csv, fish_rows, simulated, study_of, study_with
from tests.ui.app import each_view, go, open_tab, start, text


def chena_with_a_share():
    study = open_example("chena-grayling-1990")
    return changed(study, what_if=changed(study.what_if, entered={"harvest_share": 0.25}))


STUDIES = {
    **{name: lambda name=name: open_example(name) for name in (*EXAMPLES, SAMPLE)},
    "chena with a harvest share": chena_with_a_share,
    "nothing": Study,
    "three numbers": lambda: study_with(
        mark_recapture=[{"marked": 50_000, "examined": 50_000, "recaptured": 500}]
    ),
    "no recaptures": lambda: study_of(as_csv(fish_rows(recaptured=0))),
    "one event": lambda: study_of(FORMS / "template-event1.csv"),
    "five occasions": lambda: study_of(FORMS / "multi-occasion.csv"),
    "totals by occasion": lambda: study_with(
        occasions=[{"caught": 20, "recaptured": recaptured} for recaptured in (None, 0, 3, 0)]
    ),
    "removal": lambda: study_of("Site,Pass 1,Pass 2,Pass 3\nUpper,70,30,12\nLower,10,9,6\nSlough,0,0,0\n"),
    "an open season": lambda: study_of(FORMS / "multi-occasion.csv").with_choices("", design="open"),
    "five years": lambda: simulated(
        Truth(3000, (-1.5,) * 5, (0,) * 5, (0, 0), 0.2, growth_mm=20, survival=0.7), dates=FIVE_YEARS
    ),
}


@pytest.mark.parametrize("name", STUDIES)
def test_no_view_fails_or_shows_raw_values(name):
    app = start(STUDIES[name]())
    for page in TITLES:
        for shown in each_view(app, page):
            assert not re.search(r"\b(nan|inf|None)\b|\d\.\d{7}|\b[a-z]+_[a-z_]+\b", shown), page
            assert re.search(r"(\w+ ){3}.*\w\)?\. ", shown), f"{page} has no sentence"


@pytest.mark.parametrize(
    "page",
    [
        "summary",
        "upload",
        "diagnostics",
        "abundance",
        "composition",
        "trust",
        "what_if",
        "planning",
        "report",
    ],
)
def test_reconstructed_records_are_labelled_on_every_page_that_uses_them(page):
    assert "reconstructed" in text(go(start(open_example("delta-grayling-2008")), page))


def test_three_numbers_typed_in_give_an_estimate_and_impossible_ones_a_refusal():
    app = go(start(), "counts")
    for counts, expected in (((612, 389, 700), "More fish were recaptured"), ((612, 389, 78), "3,025")):
        for name, number in zip(("marked", "examined", "recaptured"), counts):
            app.number_input(f"typed {name}").set_value(number)
        assert expected in text(
            next(button for button in app.button if button.label == "Estimate").click().run()
        )


def test_a_pasted_table_is_used():
    app = go(start(), "counts")
    app.selectbox("count table").select("occasions").run()
    app.text_area("pasted occasions").set_value("Caught\tRecaptured\n30\t\n0\t0\n25\t5\n28\t9")
    assert "There were about" in text(
        next(button for button in app.button if button.label == "Use the pasted table").click().run()
    )


def test_an_override_needs_a_reason_and_can_be_undone():
    app = open_tab(go(start(simulated(Truth())), "abundance"), "Settings and override").run()

    def press(label):
        next(button for button in app.button if button.label == label).click()
        return text(open_tab(app, "Settings and override").run())

    next(box for box in app.text_input if box.label == "Length breaks (mm)").set_value("300")
    assert "Give a reason" in press("Use my choice")
    app.text_area[0].set_value("Legal size")
    assert "Chapman, stratified by length" in press("Use my choice")
    assert "Chapman, all fish pooled" in press("Go back to the recommended estimate")


def test_an_escapement_goal_gives_a_chance():
    app = go(start(open_example("chena-chinook-1991")), "salmon")
    # The lower 95% limit, by the hypergeometric mid-p test, is 2,559.
    assert "reached the goal of 2,600 is 96%" in text(
        app.number_input("salmon goal_low").set_value(2600).run()
    )


def test_a_bad_value_is_refused_beside_its_control_and_the_study_kept():
    app = go(start(open_example("fielding-lake-1990")), "what_if")
    shown = text(app.number_input("scenario 0 min_length").set_value(305).run())
    assert "not in mm" in shown.partition("Problem.")[2]
    assert app.session_state["tab"].study.what_if.status_quo.min_length is None


def test_correcting_a_current_rule_corrects_the_proposals_that_left_it_alone():
    app = go(start(open_example("chena-grayling-1990")), "what_if")
    app.number_input("scenario 0 bag_limit").set_value(4).run()
    assert [proposal.bag_limit for proposal in app.session_state["tab"].study.what_if.proposals] == [
        2,
        4,
        4,
        4,
    ]


def test_editing_an_example_makes_a_saved_copy():
    app = start()
    app.button("chena-chinook-1991").click().run()
    assert not Store().studies()
    go(app, "salmon").number_input("salmon goal_low").set_value(2800).run()
    assert [saved.name for saved in Store().studies()] == ["Chena River chinook, 1991 (copy)"]


def test_recent_studies_can_be_renamed_duplicated_and_deleted():
    store = Store()
    study_id = store.add(Study(name="Old"))
    app = start()
    app.text_input(f"name {study_id}").set_value("New").run()
    app.button(f"duplicate {study_id}").click().run()
    assert {saved.name for saved in store.studies()} == {"New", "New (copy)"}
    app.button(f"delete {study_id}").click().run()
    assert [saved.name for saved in store.studies()] == ["New (copy)"]


def test_a_shared_server_lists_no_ones_studies(monkeypatch):
    Store().add(Study(name="Someone's lake"))
    assert "Someone's lake" in text(start())
    monkeypatch.setenv("FISHSTOCK_SHARED", "1")
    assert "Someone's lake" not in text(start())


def test_a_disk_that_cannot_be_written_gives_a_warning_and_a_download(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("FISHSTOCK_HOME", str(tmp_path / "file"))
    app = go(start(open_example("chena-chinook-1991")), "salmon")
    shown = text(app.number_input("salmon goal_low").set_value(2800).run())
    assert "could not be autosaved" in shown
    assert "goal of 2,800" in shown
    assert "Download the study" in [button.proto.label for button in app.get("download_button")]


def test_a_damaged_study_is_refused_and_the_open_one_left_as_it_was():
    study = simulated(Truth())
    app = go(start(study), "upload")
    assert "lake.fishstock is damaged" in text(
        app.file_uploader[0].upload("lake.fishstock", b"junk", "application/zip").run()
    )
    assert app.session_state["tab"].study is study


def test_uploads_are_never_mixed_into_an_examples_records():
    app = go(start(open_example(SAMPLE)), "upload")
    assert "20 fish marked" in text(
        app.file_uploader[0].upload("mine.csv", as_csv(fish_rows()).encode(), "text/csv").run()
    )
