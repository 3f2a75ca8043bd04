"""The closed tables and headline agree with one another, on made-up fish that are all alike."""

import numpy as np
import pytest

from fishstock_core.study.model import changed
from fishstock_ui.exhibits.blocks import Table, Text
from fishstock_ui.exhibits.survey import abundance
from fishstock_ui.exhibits.survey.designs.closed.estimates import by_method
from tests.support import study_of, survey_of


def rising_catches(seed):
    caught = np.random.default_rng(seed).random((4, 1200)) < np.array([[0.05], [0.14], [0.08], [0.18]])
    return study_of(
        "Event,Tag\n" + "\n".join(f"{event + 1},{1000 + fish}" for event, fish in np.argwhere(caught))
    )


def test_the_simple_estimate_is_named_for_what_it_is():
    study = rising_catches(1)
    survey = survey_of(study)
    assert survey.solution.method == "Mt, with Chapman's correction"
    assert "differ or turn shy" in repr(abundance.answer(survey)[1])
    earlier = changed(study, settings=changed(study.settings, models="1.1"))
    assert survey_of(earlier).solution.method == "Average of closed models"


def test_a_model_that_cannot_be_estimated_has_no_figure_in_any_table():
    exhibit = by_method(survey_of(rising_catches(1)))
    _, departures, compared = (block for block in exhibit if isinstance(block, Table))
    assert [row[3] for row in departures.rows if row[1] == "Mb"] == ["Cannot be estimated"]
    assert [row[3] for row in compared.rows if row[0] == "Mb"] == [None]
    assert isinstance(exhibit[-1], Text)


@pytest.mark.parametrize("seed", [4])
def test_a_simple_estimate_that_stands_is_not_said_to_hang_on_priors(seed):
    survey = survey_of(rising_catches(seed))
    assert survey.fitted[0].simple_stands("average")
    assert survey.audit.priors.matters
    assert "priors_matter" not in [caution.kind for caution in survey.cautions]
