"""How many fish, how sure we are, and why this estimate was chosen."""

import math

from fishstock_core.errors import InputError
from fishstock_core.estimate import Estimate
from fishstock_core.messages import Length, Phrase, capitalised, sentences
from fishstock_core.methods.two_event.sample_size import precision_of
from fishstock_core.study.model import Settings
from fishstock_core.survey.composition import fish_composition
from fishstock_core.survey.interface import SeasonSurvey
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import (
    Bullets,
    Exhibit,
    Figure,
    Mark,
    Metrics,
    Panel,
    Text,
    Trace,
    cautions,
    heading,
    lead,
)
from fishstock_ui.exhibits.survey.registry import exhibits_of

_CUT_SHORT = "An interval that runs far to the right is cut short; the table has its limit."
_NOTHING_TO_TEST = (
    "There are no lengths, areas or strata to test, so all fish are taken to be equally catchable."
)


def sentence(
    estimate: Estimate, settings: Settings, fish: str, when: str = "", opening: str = "There were"
) -> Phrase:
    """Such as "There were about 1,200 fish in 2023 (95% interval 900 to 1,600)."

    `fish` says which fish are counted. `when` follows it, and brings its own leading space.
    """
    fish_counted = Phrase(fish, when)
    if estimate.is_bound:
        bound = Phrase(opening, " ", words.bound(estimate, settings.level), " ", fish_counted)
        return bound + ". This is a lower bound only: the data set no upper limit."
    return Phrase(opening, " ", words.estimated(estimate, settings, fish_counted), ".")


def in_year(year: int | None) -> str:
    """Such as " in 2023", or nothing if the year is not known."""
    return f" in {year}" if year else ""


def precision(estimate: Estimate, settings: Settings, aim: str = "objective") -> tuple[str, str]:
    """The precision as the planner reckons it, and the verdict: "±22%" and "meets the objective of ±25%"."""
    reached = precision_of(estimate, settings.precision_objective, settings.level)
    margin = "over ±100%" if reached.margin is None else f"±{words.percent(reached.margin)}"
    wanted = f"the {aim} of ±{words.percent(settings.precision_objective)}"
    if reached.by_luck:
        return margin, f"meets {wanted}, allowing for luck in the catch"
    return margin, f"{'meets' if reached.is_met else 'misses'} {wanted}"


def metrics(
    estimate: Estimate, settings: Settings, method: str, survey: SeasonSurvey | None = None
) -> Exhibit:
    """The estimate with its SE, CV and precision. Nothing for a bound, or an estimate with no SE."""
    if estimate.is_bound or math.isnan(estimate.variance) or estimate.value <= 0:
        return []
    margin, verdict = precision(estimate, settings)
    if survey and survey.interval_allows_for:
        verdict += f". The interval allows for {survey.interval_allows_for}"
    figures = [
        ("Estimate", words.show(estimate.value), method),
        ("Standard error (SE)", words.show(estimate.se), "The typical size of its error"),
        ("CV", words.show(estimate.cv, "%1"), "The SE as a share of the estimate"),
        ("Precision", capitalised(margin), capitalised(verdict)),
    ]
    return [Metrics(figures)]


def answer(survey: SeasonSurvey) -> Exhibit:
    """The survey's abundance in words and figures, with any second opinion and its cautions."""
    abundance, settings = survey.abundance, survey.settings
    exhibit: Exhibit = [
        lead(sentence(abundance, settings, words.fish_of(survey.shortest), in_year(survey.year))),
        *metrics(abundance, settings, survey.solution.method, survey),
    ]
    if second_opinion := exhibits_of(survey).second_opinion():
        exhibit.append(Text(second_opinion))
    return [*exhibit, *cautions(abundance.cautions)]


def forest(
    key: str,
    title: str,
    groups: dict[str, list[tuple[str, Estimate]]],
    settings: Settings,
    line: float,
    note: str = "",
) -> Figure:
    """Named estimates with their intervals, one above another, and a line across them at `line` fish.

    The keys of `groups` give the legend.
    """
    first_estimate = next(estimate for members in groups.values() for _, estimate in members)
    # One very wide interval must not squeeze the rest out of sight.
    farthest = 2 * min(first_estimate.interval(settings.level)[1], 3 * line)
    traces, any_cut_short = [], False
    for style_index, (group, members) in enumerate(groups.items()):
        if not members:
            continue
        names = [name for name, _ in members]
        values = [estimate.value for _, estimate in members]
        limits = words.error_bars([estimate for _, estimate in members], settings)
        highs = [min(high, max(farthest, value)) for high, value in zip(limits["high"], values)]
        any_cut_short = any_cut_short or highs != limits["high"]
        traces.append(Trace("across", values, names, group, limits["low"], highs, style_index=style_index))
    if any_cut_short:
        note = sentences(note, _CUT_SHORT)
    panel = Panel(traces, f"Number of fish, with {words.level(settings)} interval", "", marks=[Mark(x=line)])
    return Figure(key, title, [panel], note)


def reasons(survey: SeasonSurvey) -> Exhibit:
    """The steps that led to the estimate; and if the user chose it, the recommended one with its steps."""
    steps = list(survey.solution.reasons) or [_NOTHING_TO_TEST]
    exhibit: Exhibit = [heading("Why this estimate"), Bullets(steps, numbered=True)]
    if survey.overridden:
        recommended = survey.recommended
        number = words.with_interval(recommended.total, survey.settings)
        text = Phrase("Without that choice, the estimate would be ", number, ": ", recommended.method, ".")
        exhibit += [Text(text), Bullets(recommended.reasons)]
    return exhibit


def above_length(survey: SeasonSurvey, length: float) -> Exhibit:
    """The number and share of fish of this length and over, with the cautions that apply to them alone."""
    large_fish, settings = fish_composition.at_or_above(survey, length), survey.settings
    if not large_fish.sampled:
        return [Text(Phrase("No fish of ", Length(length), " or more was sampled."))]
    if survey.solution.total.is_bound:
        raise InputError(
            "With only a lower bound on abundance, the number above a length cannot be estimated."
        )
    were_this_long = Phrase("fish were ", Length(length), " or longer")
    number = words.with_interval(large_fish.abundance, settings, unit=were_this_long)
    share = words.with_interval(large_fish.proportion, settings, "%", "of the stock")
    return [
        Text(Phrase("About ", number, ". That is ", share, ".")),
        *cautions(caution for caution in large_fish.abundance.cautions if caution not in survey.cautions),
    ]
