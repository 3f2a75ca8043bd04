"""A closed population over several occasions: the tests between models, the catches, and size selectivity."""

from typing import Any

from fishstock_core.messages import Phrase
from fishstock_core.survey.designs.closed.stratum import ClosedStratum
from fishstock_core.survey.designs.closed.survey import METHOD_NAMES, Closed
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import (
    QUESTION_COLUMN,
    Exhibit,
    Figure,
    Table,
    Text,
    cautions,
    heading,
    lead,
)
from fishstock_ui.exhibits.survey.designs.closed.estimates import ASSUMPTIONS, stratum_title
from fishstock_ui.exhibits.survey.length_curves import cumulative_panel


def all_tests(survey: Closed) -> Exhibit:
    """What the tests come to, then each stratum's tests and catches, and the test of size."""
    exhibit: Exhibit = [lead(_verdict(survey)), *cautions(survey.cautions)]
    for stratum in survey.fitted:
        exhibit += [_tests_between_models(survey, stratum), _catch_by_occasion(survey, stratum)]
    return exhibit + _size_selectivity(survey)


def _verdict(survey: Closed) -> str:
    strata = survey.stratification.strata
    method = strata[0].recommended
    weighed = [stratum.fits.simple_first for stratum in strata]
    if method == "average" and all(weighed):
        if any(part.moves for part in weighed if part):
            return "The catches suggest that capture was not simple, and the estimate allows for that."
        return "The simple estimate stands. Tests over a few occasions miss much, so its interval is widened."
    if method == "average":
        return (
            "Tests over a few occasions miss much, so the estimate averages several models and does not "
            "rest on them."
        )
    if len(strata) == 1:
        return (
            f"The best description of these catches is that {ASSUMPTIONS[method]} ({METHOD_NAMES[method]})."
        )
    return Phrase(
        f"The fish are best estimated in {len(strata)} separate groups: ", survey.recommended.method, "."
    )


def _tests_between_models(survey: Closed, stratum: ClosedStratum) -> Table:
    models = stratum.models
    time, behaviour, heterogeneity = models.time_test, models.behaviour_test, models.heterogeneity_test
    open_model, spacing = stratum.fits.closure, models.closure_test
    # Each question's statistic, df and p, or None if it cannot be tested.
    tests = [
        (
            "Did catchability change between occasions? (Mt against M0)",
            time and (time.statistic, time.df, time.p),
        ),
        (
            "Did capture change a fish's catchability? (Mb against M0)",
            behaviour and (behaviour.statistic, 1, behaviour.p),
        ),
        (
            "Were some fish always easier to catch? (Mh)",
            heterogeneity and (heterogeneity.z, None, heterogeneity.p),
        ),
        (
            "Did fish enter or leave? (allowing for fish and occasions that differ)",
            open_model and (open_model.statistic, None, open_model.p),
        ),
        (
            "Were a fish's captures too close together? (if occasions are alike)",
            spacing and (spacing.z, None, spacing.p),
        ),
    ]
    rows: list[tuple[Any, ...]] = []
    for question, test in tests:
        if test:
            statistic, df, p_value = test
            rows.append(
                (question, statistic, df, p_value, "Yes" if p_value < survey.settings.alpha else "No sign")
            )
        else:
            rows.append((question, None, None, None, "Cannot be tested"))
    return Table(
        stratum_title("Tests between models", survey, stratum),
        [QUESTION_COLUMN, ("Statistic", "2"), ("df", "count"), ("p", "p"), ("Answer", "text")],
        rows,
        "Tests of one model against another are likelihood ratios, that of entering or leaving is a score "
        "test, and the rest are z scores. The last three need capture histories. "
        "Wary fish can also set off the tests of closure.",
    )


def _catch_by_occasion(survey: Closed, stratum: ClosedStratum) -> Table:
    occasions = survey.labels or [str(number) for number in range(1, len(stratum.caught) + 1)]
    new_fish = stratum.caught - stratum.recaptured
    columns = [
        ("Occasion", "text"),
        ("Caught", "count"),
        ("Recaptured", "count"),
        ("New fish", "count"),
        ("Released marked", "count"),
    ]
    rows = list(zip(occasions, stratum.caught, stratum.recaptured, new_fish, stratum.released))
    return Table(stratum_title("Catch by occasion", survey, stratum), columns, rows)


def _size_selectivity(survey: Closed) -> Exhibit:
    if (test := survey.size_test) is None:
        return []
    verdict = "Size affected" if test.p < survey.settings.alpha else "There is no sign that size affected"
    return [
        heading("Size selectivity"),
        Text(f"{verdict} the chance of recapture (Kolmogorov-Smirnov test, {words.p_value(test.p)})."),
        Figure(
            f"lengths/{survey.name}",
            "Cumulative lengths of marked and recaptured fish",
            [cumulative_panel(survey.length_samples, ("Marked", "Recaptured"), test, "")],
            "D is the largest gap between the curves.",
        ),
    ]
