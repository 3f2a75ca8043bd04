"""Studies saved by version 1.1.0, under today's models. Their fish are made up."""

import pytest

import fishstock_core as fs
from fishstock_core.assessment import Assessment
from fishstock_core.study.archive import open_study, save_study
from fishstock_core.study.intake import add_files
from fishstock_core.study.migrations import migrated
from tests.study.test_released_readings import RESULTS, opened
from tests.support import RELEASED, released

# Its headline is the capture model's.
NAME = "salmon-age-sex"
OLD = RESULTS["1.1.0", NAME]["abundance"]


def changes(assessment):
    return [caution for caution in assessment.cautions if caution.kind == "methods_changed"]


def test_a_moved_estimate_says_what_changed_and_how_to_keep_it():
    study = open_study(NAME, save_study(opened("1.1.0", NAME)))
    assessment = Assessment(study)
    assert assessment.abundance.value != pytest.approx(OLD, rel=1e-3)
    (caution,) = changes(assessment)
    assert caution in assessment.abundance.cautions
    assert all(
        part in caution.text for part in ("shrinks effects", f"{float(f'{OLD:.3g}'):,.0f} fish", "pin")
    )


@pytest.mark.parametrize(("models", "is_kept"), [("current", False), ("1.1", True)])
def test_accepting_or_pinning_ends_the_caution(models, is_kept):
    assessment = fs.assess(RELEASED / "1.1.0" / f"{NAME}.fishstock", models=models)
    assert not changes(assessment)
    assert (assessment.abundance.value == pytest.approx(OLD)) == is_kept


def test_a_study_of_years_gives_its_latest_old_abundance():
    study = released("tags-over-years", 2)
    (caution,) = changes(Assessment(study))
    (population,) = Assessment(study.with_models("1.1")).surveys.open_populations.values()
    assert f"about {population.by_year()[2032].abundance.value:.0f} fish in 2032" in caution.text


def test_a_survey_added_later_has_not_moved():
    study = opened("1.1.0", NAME)
    (source,) = study.sources
    with_another = add_files(study, [("another.csv", source.data + b"\n")], "Another")
    surveys = Assessment(with_another).surveys.seasonal
    has_moved = [
        any(caution.kind == "methods_changed" for caution in survey.cautions) for survey in surveys.values()
    ]
    assert has_moved == [True, False]


@pytest.mark.parametrize(
    ("content", "is_pinned"),
    [
        ({"settings": {"estimate": "model"}}, True),
        ({"settings": {"estimate": "agency"}}, True),
        ({"surveys": {"": {"override": {"method": "length_model"}}}}, True),
        ({"surveys": {"": {"override": {"method": "average"}}}}, True),
        ({"surveys": {"": {"override": None}}}, False),
    ],
)
def test_a_pinned_estimate_keeps_its_models(content, is_pinned):
    assert (migrated(content, 2).get("settings", {}).get("models") == "1.1") == is_pinned
