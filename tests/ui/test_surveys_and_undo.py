"""Adding files to a study, undo, and the list of studies, through the pages. The fish are made up."""

import pytest

from fishstock_core.store.studies import Store
from fishstock_core.study.model import Study
from fishstock_ui.bundle import open_example
from fishstock_ui.widgets.display import literal
from tests.made_up import files, season
from tests.support import released, study_of, study_with
from tests.ui.app import by_key, go, start, text

FIRST, SECOND = files(season(1)), files(season(2, 5001))


def drop(app, dropped):
    return app.file_uploader[0].set_value([(name, content, "text/csv") for name, content in dropped]).run()


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def box(app, label):
    return next(
        control for control in (*app.text_input, *app.number_input, *app.selectbox) if control.label == label
    )


def marked(app):
    surveys = app.session_state["tab"].assessment.surveys.seasonal
    return {name: survey.fish.counts.marked for name, survey in surveys.items()}


def test_the_first_upload_asks_about_the_stock_with_what_the_files_say():
    app = drop(go(start(), "upload"), files(season(1), " Moose Lake pike 2031"))
    assert [box(app, label).value for label in ("Water", "Species", "Year")] == [
        "Moose Lake",
        "Northern pike",
        2031,
    ]
    study = press(app, "Save").session_state["tab"].study
    assert (study.name, study.stock) == ("Moose Lake, Northern pike", "Northern pike in Moose Lake")
    assert "What stock is this" not in text(app)


def test_the_form_can_be_skipped_and_a_surveys_second_file_needs_no_question():
    app = drop(press(drop(go(start(), "upload"), FIRST[:1]), "Skip"), FIRST[1:])
    assert "300 fish marked" in text(app)
    assert "What stock is this" not in text(app)


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ("Add to this survey", {"": 600}),
        ("Replace", {"": 250}),
        ("Add as a new survey", {"2031": 300, "2032": 250}),
        ("Cancel", {"": 300}),
    ],
)
def test_files_dropped_on_a_survey_wait_for_an_answer(answer, expected):
    study = study_of(*FIRST)
    second = files(season(2, 5001, caught=300 if answer == "Add to this survey" else 250), "_2032")
    app = drop(go(start(study), "upload"), second)
    assert "more of a survey that you have, a replacement, or a new survey" in text(app)
    assert app.session_state["tab"].study is study
    box(app, "Year of the survey that you have").set_value(2031).run()
    assert marked(press(app, answer)) == expected


def test_history_dropped_on_a_survey_needs_no_question():
    app = drop(go(start(study_of(*FIRST)), "upload"), [("history.csv", b"Year,Abundance\n2000,8500\n")])
    assert "Read as count tables: Abundance by year" in text(app)


def test_another_year_can_be_three_typed_counts():
    study = study_with(mark_recapture=[{"marked": 99, "examined": 99, "recaptured": 9}]).with_choices(
        "", year=2031
    )
    app = go(press(go(start(study), "summary"), "Add another year"), "upload")
    for name, count in (("marked", 199), ("examined", 99), ("recaptured", 9)):
        app.number_input(f"new {name}").set_value(count)
    box(press(app, "Use these counts"), "Its year").set_value(2032)  # typed, and sent with the click
    assert "from about 999 in 2031 to about 2,000 in 2032" in text(
        go(press(app, "Add as a new survey"), "summary")
    )


def test_pooled_years_are_separated_in_one_click_which_can_be_undone_and_redone():
    app = go(start(released("years-pooled")), "summary")
    assert "far too high" not in text(press(app, "Separate the years"))
    assert "far too high" in text(press(app, "Undo: separate the years"))
    assert "in 2032" in text(press(app, "Redo: separate the years"))


def test_undo_puts_a_control_back_and_leaves_an_example_alone():
    app = go(start(), "start").button("chena-chinook-1991").click().run()
    go(app, "salmon").number_input("salmon goal_low").set_value(2800).run()
    assert by_key(press(app, "Undo: change escapement goal").number_input, "salmon goal_low").value is None
    assert [saved.name for saved in Store().studies()] == [
        f"{open_example('chena-chinook-1991').name} (copy)"
    ]


def test_leaving_a_study_that_could_not_be_saved_asks_first(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("FISHSTOCK_HOME", str(tmp_path / "file"))
    app = go(start(study_of(*FIRST)), "report")
    app.text_input("study name").set_value("Unsaved").run()
    for answer, name in (
        ("Stay with this study", "Unsaved"),
        ("Open the other anyway", "Delta River grayling, 2008"),
    ):
        assert "would lose its latest changes" in text(
            go(app, "start").button("delta-grayling-2008").click().run()
        )
        assert press(app, answer).session_state["tab"].study.name == name


def test_start_lists_every_study_and_finds_one_by_its_water():
    for number in range(25):
        water = "Moose Lake" if number == 0 else ""
        Store().add(Study(name=f"Study {number}", water=water))
    app = start()
    assert sum(button.label == "Open" for button in app.button) == 25
    assert "Study 0 · Moose Lake" in text(app.text_input("study search").set_value("moose").run())
    assert sum(button.label == "Open" for button in app.button) == 1


@pytest.mark.parametrize("name", ["![a](b)", "**a**", "_a_", "www.a.org", ":red[a]", "$a$", "a`b"])
def test_a_name_in_an_undo_label_stays_text(name):
    assert literal(f"remove {name}") == f"`remove {name.replace('`', chr(39))}`"
    assert literal("remove mark_hike.csv") == "remove mark_hike.csv"
