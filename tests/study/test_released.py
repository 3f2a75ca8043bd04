"""The two promises, against files written by versions 1.0.0 and 1.1.0.

Never regenerate those files. Their fish are made up.
"""

import json

import pytest

from fishstock_core.assessment import Assessment
from fishstock_core.study.archive import open_study, save_study
from fishstock_ui.bundle import open_example
from fishstock_ui.shipped import EXAMPLES
from tests.study.json_keys import key_types
from tests.study.manifests import contains, is_whole, manifest_of
from tests.support import FORMS, RELEASED, released, study_of

ESTIMATES = json.loads((RELEASED / "format-1-estimates.json").read_text())
FORMAT_2_ESTIMATES = json.loads((RELEASED / "format-2-estimates.json").read_text())
JSON_KEYS_1_1 = json.loads((RELEASED / "json-keys-1.1.0.json").read_text())
JSON_KEYS = json.loads((RELEASED / "json-keys-1.0.0.json").read_text())
MOVED_BY_TODAYS_MODELS = ("occasions", "tags-over-years")


def same(ours, saved):
    return ours is None if saved is None else [ours["value"], ours["se"]] == pytest.approx(saved)


@pytest.mark.parametrize(
    ("saved_format", "name", "saved"),
    [(1, name, saved) for name, saved in ESTIMATES.items()]
    + [(2, name, saved) for name, saved in FORMAT_2_ESTIMATES.items()],
)
def test_a_released_study_gives_the_estimates_that_it_had(saved_format, name, saved):
    study = released(name, saved_format)
    if name in MOVED_BY_TODAYS_MODELS and saved_format == 2:
        assert "methods_changed" in [caution.kind for caution in Assessment(study).cautions]
        study = study.with_models("1.1")
    results = Assessment(study).to_dict()
    assert "methods_changed" not in [caution["kind"] for caution in results["cautions"]]
    assert same(results.get("abundance"), saved["abundance"])
    assert list(results.get("experiments", ())) == list(saved["experiments"])
    for survey, estimate in saved["experiments"].items():
        assert same(results["experiments"][survey]["abundance"], estimate)
    assert [str(row["year"]) for row in results.get("years", ())] == list(saved["years"])
    for row, estimates in zip(results.get("years", ()), saved["years"].values()):
        assert all(map(same, (row["abundance"], row["survival"], row["recruits"]), estimates))


@pytest.mark.parametrize("name", FORMAT_2_ESTIMATES)
def test_a_study_of_format_2_opens_whole(name):
    saved = manifest_of((RELEASED / f"format-2-{name}.fishstock").read_bytes())
    assert contains(manifest_of(save_study(released(name, 2)))["study"], saved["study"])


@pytest.mark.parametrize("name", ESTIMATES)
def test_a_study_of_format_1_opens_whole_as_format_3(name):
    study = released(name)
    assert is_whole(study, (RELEASED / f"format-1-{name}.fishstock").read_bytes())
    assert Assessment(open_study(name, save_study(study))).to_dict() == Assessment(study).to_dict()


def test_the_proposals_objective_and_inputs_of_format_1_carry_over():
    comparison = Assessment(released("rich")).what_if()
    assert [scenario.name for scenario in comparison.scenarios] == ["Status quo", "One fish", "18 inches"]
    assert comparison.scenarios[2].fishery.legal[0][0] == pytest.approx(18 * 25.4 * 0.93)
    assert [(goal.measure.start, goal.target) for goal in comparison.goals] == [(450, 50)]
    assert comparison.inputs["natural_mortality"] == 0.25


def test_the_objective_that_nobody_set_in_format_1_is_not_one():
    assert released("years-named").what_if.objectives == ()


@pytest.mark.parametrize("name", JSON_KEYS)
def test_every_json_key_of_version_1_is_still_there_with_its_type(name):
    if name in EXAMPLES:
        study = open_example(name)
    else:
        study = study_of(FORMS / name) if name.endswith(".csv") else released("rich")
    assert key_types(Assessment(study).to_dict()).items() >= JSON_KEYS[name].items()


@pytest.mark.parametrize("name", JSON_KEYS_1_1)
def test_every_json_key_of_version_1_1_is_still_there_with_its_type(name):
    study = open_example(name) if name in EXAMPLES else released(name, 2)
    assert key_types(Assessment(study).to_dict()).items() >= JSON_KEYS_1_1[name].items()
