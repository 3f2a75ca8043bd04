"""The capture model: its estimate beside the agency's, and its strata."""

import math

from fishstock_core.errors import result_or_none, result_or_raise
from fishstock_core.messages import Phrase, capitalised, sentences
from fishstock_core.survey.designs.two_event.model_estimate import Modelled
from fishstock_core.survey.designs.two_event.survey import TwoEvent
from fishstock_core.survey.designs.two_event.verdict import allows_for
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import Exhibit, Table, Text, cautions


def second_opinion(survey: TwoEvent) -> str:
    """Whichever of the agency's and the model's estimates is not in use, and why not.

    Empty if the model gave no estimate.
    """
    by_model, verdict, settings = result_or_none(survey.by_model), survey.verdict, survey.settings
    if by_model is None or verdict is None:
        return ""
    if survey.uses_model:
        if survey.switches.pinned_estimate or survey.overridden:
            choice = "The capture model's estimate was chosen."
        else:
            choice = "The capture model does not confirm the agency's estimate, so the model's is used."
        agency_estimate = words.estimated(survey.agency.total, settings, "fish")
        return sentences(choice, Phrase("The agency's procedure gives ", agency_estimate, "."), verdict.why)
    model_gives = Phrase("The capture model gives ", words.estimated(by_model.total, settings, "fish"))
    if survey.origin == "reconstructed":
        return model_gives + ", but on reconstructed records that is no evidence either way."
    if survey.overridden:
        return model_gives + "."
    if not survey.standing.is_evidence:
        return model_gives + ", but with so few recaptures it can confirm nothing."
    if verdict.confirmed:
        return model_gives + ", which confirms the agency's estimate."
    return sentences("The study is pinned to the agency's estimate.", model_gives + ".", verdict.why)


def fitted(survey: TwoEvent) -> Exhibit:
    """The model's estimate and cautions, and its fish by area and week. Its workings are in the audit."""
    model = result_or_raise(survey.model)
    estimate = result_or_raise(survey.by_model).total
    text = Phrase(
        "The capture model allows for ",
        allows_for(model),
        " together, each as far as the data support it. It gives ",
        words.estimated(estimate, survey.settings, "fish"),
        ".",
    )
    if not model.inputs.strata.fish_move:
        text += " Nothing shows where recaptured fish were marked, so they are taken to have stayed put."
    return [
        Text(text),
        *cautions(caution for caution in estimate.cautions if caution not in survey.cautions),
        *(_abundance_by(axis, survey, model) for axis in model.inputs.strata.names),
    ]


def _abundance_by(axis: str, survey: TwoEvent, model: Modelled) -> Table:
    """The model's fish at marking in each "area" or "week", corrected for any loss of marks."""
    rows = []
    for stratum, (marked, recaptured, present) in model.by_stratum(axis).items():
        abundance_cells = words.estimate_cells(present.scaled(survey.marks_left), survey.settings)
        rows.append((stratum, marked, recaptured, *abundance_cells))
    columns = [
        (capitalised(axis), "text"),
        ("Marked", "count"),
        ("Of those, recaptured", "count"),
        *words.estimate_columns("Fish at marking", survey.settings),
    ]
    note = "Where fish mix well, their split between rows is far less certain than their total."
    if survey.marks_left == 1 and not math.isclose(model.abundance.value, survey.abundance.value):
        model_total = words.show(model.abundance.value)
        note += f" The rows add up to the model's {model_total}, not to the estimate in use."
    return Table(f"The capture model's estimate by {axis}", columns, rows, note)
