"""A closed population over several occasions: each method's estimate, and the models that are averaged."""

import math

from fishstock_core.errors import NoResult, result_or_none
from fishstock_core.estimate import Estimate
from fishstock_core.messages import Phrase, capitalised
from fishstock_core.methods.closed.closed_models import MEANINGS
from fishstock_core.survey.designs.closed.reasons import CAUSES
from fishstock_core.survey.designs.closed.stratum import ClosedStratum
from fishstock_core.survey.designs.closed.survey import Closed, method_name
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import Exhibit, Figure, Table, Text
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
        method_name(stratum, method): estimate
        for method, estimate in stratum.estimates.items()
        if isinstance(estimate, Estimate)
    }
    name_in_use = method_name(stratum, survey.method_in_force(stratum))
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
            method_name(stratum, method),
            *words.estimate_cells(result_or_none(estimate), survey.settings),
            estimate.reason if isinstance(estimate, NoResult) else _remark(stratum, method),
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


def _remark(stratum: ClosedStratum, method: str) -> str:
    if stratum.simple_stands(method):
        return "The simple estimate, with an interval that draws on all the likelihood models"
    return _REMARKS[method]


def _has_no_estimate(stratum: ClosedStratum, model: str) -> bool:
    """True if only its prior gives the model a number, and that number has not moved the estimate."""
    weighed = stratum.fits.simple_first
    if weighed is None or any(departure.model == model for departure in weighed.moves):
        return False
    return isinstance(stratum.classical.get(model), NoResult)


def _departures(survey: Closed, stratum: ClosedStratum) -> Exhibit:
    if (weighed := stratum.fits.simple_first) is None:
        return []
    rows = [
        (
            capitalised(CAUSES[departure.cause]),
            departure.model,
            departure.lead,
            "Cannot be estimated"
            if _has_no_estimate(stratum, departure.model)
            else _as_change(departure.change),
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
        shown = None if _has_no_estimate(stratum, model) else estimate
        rows.append(
            (model, aic - min(aic_of.values()), weight, *words.estimate_cells(shown, survey.settings))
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
    return [
        Table(stratum_title("The models compared", survey, stratum), columns, rows, note),
        *_why_figures_differ(stratum),
    ]


def _why_figures_differ(stratum: ClosedStratum) -> Exhibit:
    """Why one model has more than one figure in these tables."""
    why = []
    if stratum.fits.counts is not None:
        length = ", allowing for length" if stratum.fits.by_length else ""
        why.append(
            f"The models compared are all fitted one way, to the histories of the fish seen{length}, with "
            "mild priors. So their figures differ from the textbook M0, Mt and Mb among the "
            "closed-population estimates."
        )
    if weighed := stratum.fits.simple_first:
        why.append(
            f"The simple estimate, {weighed.simple.value:,.0f} fish, is the textbook Mt with Chapman's "
            "correction for few recaptures."
        )
    return [Text(" ".join(why), "small")] if why else []
