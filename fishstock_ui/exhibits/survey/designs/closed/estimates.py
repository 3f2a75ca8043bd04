"""A closed population over several occasions: each method's estimate, and the models that are averaged."""

import math

from fishstock_core.errors import NoResult, result_or_none
from fishstock_core.estimate import Estimate
from fishstock_core.messages import Phrase, capitalised
from fishstock_core.methods.closed.closed_models import MEANINGS
from fishstock_core.survey.designs.closed.reasons import CAUSES
from fishstock_core.survey.designs.closed.stratum import ClosedStratum
from fishstock_core.survey.designs.closed.survey import METHOD_NAMES, Closed
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import Exhibit, Figure, Table
from fishstock_ui.exhibits.survey.abundance import forest

ASSUMPTIONS = MEANINGS | dict.fromkeys(
    ("schnabel", "schumacher_eschmeyer"), "all fish are equally catchable on any one occasion"
)
_REMARKS = {method: f"Assumes that {assumption}" for method, assumption in ASSUMPTIONS.items()} | {
    "average": "Draws on all the likelihood models, as far as the catches support them",
    "logit_normal": "Assumes that catchability varies smoothly among fish",
    "mixture": "Assumes that fish are of two kinds, easy and hard to catch",
    "chao": "A lower bound if fish differ, but not if they grow wary",
}


def by_method(survey: Closed) -> Exhibit:
    """For each stratum: the methods' estimates as a figure and a table, and the models averaged."""
    exhibit: Exhibit = []
    for stratum in survey.fitted:
        exhibit += [
            _estimates_figure(survey, stratum),
            _estimates_table(survey, stratum),
            *_departures(survey, stratum),
            *_models_averaged(survey, stratum),
        ]
    return exhibit


def stratum_title(title: str, survey: Closed, stratum: ClosedStratum) -> str:
    """The title, followed by the stratum's label if the survey has several."""
    return Phrase(title, ": ", stratum.part.label) if len(survey.fitted) > 1 else title


def _estimates_figure(survey: Closed, stratum: ClosedStratum) -> Figure:
    alternatives = {
        METHOD_NAMES[method]: estimate
        for method, estimate in stratum.estimates.items()
        if isinstance(estimate, Estimate)
    }
    name_in_use = METHOD_NAMES[survey.method_in_force(stratum)]
    in_use = alternatives.pop(name_in_use)
    return forest(
        f"closed/{survey.name}/{stratum.part.label}",
        stratum_title("Estimates compared", survey, stratum),
        {"In use": [(name_in_use, in_use)], "": [], "Alternative": list(alternatives.items())},
        survey.settings,
        in_use.value,
    )


def _estimates_table(survey: Closed, stratum: ClosedStratum) -> Table:
    rows = [
        (
            METHOD_NAMES[method],
            *words.estimate_cells(result_or_none(estimate), survey.settings),
            estimate.reason if isinstance(estimate, NoResult) else _REMARKS[method],
        )
        for method, estimate in stratum.estimates.items()
    ]
    return Table(
        stratum_title("Closed-population estimates", survey, stratum),
        [("Method", "text"), *words.estimate_columns("Estimate", survey.settings), ("Remarks", "text")],
        rows,
        "The one in use is bold. Schnabel's has Chapman's correction.",
        bold=[list(stratum.estimates).index(survey.method_in_force(stratum))],
    )


def _departures(survey: Closed, stratum: ClosedStratum) -> Exhibit:
    if (weighed := stratum.fits.simple_first) is None:
        return []
    rows = [
        (
            capitalised(CAUSES[departure.cause]),
            departure.model,
            departure.lead,
            _as_change(departure.change),
            _as_change(weighed.moves.get(departure, 0.0)),
        )
        for departure in weighed.departures
    ]
    return [
        Table(
            stratum_title("What moved the simple estimate", survey, stratum),
            [
                ("Possibility", "text"),
                ("Model", "text"),
                ("Evidence", "1"),
                ("Change if so", "text"),
                ("Change made", "text"),
            ],
            rows,
            f"The simple estimate is {weighed.simple.value:,.0f} fish: Mt's, corrected for few recaptures. "
            "Evidence is the lead in AIC over the simple models, after a charge for what chance or changing "
            "effort could mimic. The less sure a model is of its own number, the less of its change is made.",
        )
    ]


def _as_change(of_log: float) -> str:
    change = math.expm1(of_log)
    return f"{change:+.0%}" if round(change, 2) else "No change"


def _models_averaged(survey: Closed, stratum: ClosedStratum) -> Exhibit:
    if (average := result_or_none(stratum.fits.average)) is None:
        return []
    aic_of = {model: aic for model, (_, aic) in average.candidates.items()}
    rows = []
    for model in sorted(aic_of, key=aic_of.__getitem__):
        estimate, aic = average.candidates[model]
        weight = average.weights.get(model, "Too unsteady")
        rows.append(
            (model, aic - min(aic_of.values()), weight, *words.estimate_cells(estimate, survey.settings))
        )
    columns = [
        ("Model", "text"),
        ("AIC above the best", "1"),
        ("Weight", "%"),
        *words.estimate_columns("Estimate", survey.settings),
    ]
    note = (
        "In a model's name, t is an effect of the occasion, b of an earlier capture, and h of differences "
        "between fish."
    )
    if stratum.fits.simple_first:
        note += " These weights set the interval, and not the estimate."
    if stratum.fits.by_length:
        note += " All allow for length."
    return [Table(stratum_title("The models compared", survey, stratum), columns, rows, note)]
