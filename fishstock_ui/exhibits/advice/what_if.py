"""What each proposal would do, in the words of a Board meeting."""

import string
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from fishstock_core import messages
from fishstock_core.advice import regulations
from fishstock_core.advice.answers.answer import ProposalAnswer, answers_of
from fishstock_core.advice.cautions import what_if_cautions
from fishstock_core.advice.evidence import PROJECTION_NEEDS
from fishstock_core.advice.inputs import MM_PER_INCH
from fishstock_core.advice.next_season import Band
from fishstock_core.advice.today import HARVEST_CONFLICT
from fishstock_core.advice.what_if import Comparison, ProjectedOutcome, Scenario
from fishstock_core.errors import NoResult, result_or_none
from fishstock_core.messages import Message, Phrase, capitalised, listed
from fishstock_core.study.model import Regulation
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.advice import answers, room
from fishstock_ui.exhibits.advice.answers import ALL_LOST, NO_CHANGE, change_range
from fishstock_ui.exhibits.blocks import Bullets, Card, Exhibit, Note, Text, cautions

# Beyond this many characters of names, a sentence calls the proposals by their tags.
_NAMES_IN_A_SENTENCE = 150
_RECRUITMENT = {
    "resampled": "Year classes are taken to vary about their past average",
    "low": "Year classes are taken to be as in the poorer half of years",
    "high": "Year classes are taken to be as in the better half of years",
    "typed": "Recruitment is taken to follow the forecasts entered, and then to vary about its past average",
}


def when(comparison: Comparison) -> str:
    """The last year for which the measure is projected, such as "in 2000" or "after 10 years"."""
    years_ahead = comparison.plan.years
    if comparison.measure.is_cap:
        years_ahead -= 1  # the last harvest is taken in the year before the last count of fish
    if comparison.first_year:
        return f"in {comparison.first_year + years_ahead}"
    return f"after {words.counted(years_ahead, 'year')}" if years_ahead else "now"


def tags(comparison: Comparison) -> list[str]:
    """A short mark for each scenario, for charts: a proposal's number, or else a letter."""
    lettered = zip(comparison.scenarios[1:], string.ascii_uppercase)
    return ["Current", *(proposal.rules.number[:8] or letter for proposal, letter in lettered)]


def titles(comparison: Comparison) -> list[str]:
    """The name of each scenario, with a proposal's tag before it."""
    status_quo, *proposals = comparison.scenarios
    tagged = zip(tags(comparison)[1:], proposals)
    return [status_quo.name, *(Phrase(tag, ": ", proposal.name) for tag, proposal in tagged)]


def outcomes_by_tag(comparison: Comparison) -> dict[str, ProjectedOutcome]:
    """The outcomes of the scenarios that have a projection, the status quo's first."""
    return {tags(comparison)[index]: outcome for index, outcome in comparison.projected.items()}


def amount(comparison: Comparison, figure: float) -> str:
    """A figure of the comparison's measure: a percentage for a rate, else a rounded number of fish."""
    return words.percent(figure) if comparison.measure.is_rate else words.about(figure)


def amount_range(comparison: Comparison, band: Band) -> str:
    return f"{amount(comparison, band.low)} to {amount(comparison, band.high)}"


def objectives(comparison: Comparison) -> str:
    """The objectives that can be judged, as a list within a sentence."""
    return listed(goal.label for goal in comparison.goals)


def as_written(comparison: Comparison, regulation: Regulation) -> Regulation:
    """The regulation in inches of total length, with the current rules that it keeps."""
    in_inches = regulations.in_unit(regulation, "in", comparison.inputs["fork_per_total"], 1)
    return regulations.with_carried_over(in_inches, comparison.plan.status_quo)


def rules(comparison: Comparison, regulation: Regulation, supposed: bool = True) -> str:
    """The regulation's clauses in a row. With `supposed`, what is supposed of anglers and fish follows."""
    written = as_written(comparison, regulation)
    clauses = regulations.clauses(written) or ["no rule entered"]
    if supposed:
        clauses += regulations.suppositions(written)
    return capitalised("; ".join(clauses))


def in_both_units(comparison: Comparison, regulation: Regulation) -> str:
    """What each of the regulation's lengths is in inches and in mm. Every reader gets both."""
    mm_per_inch = MM_PER_INCH * comparison.inputs["fork_per_total"]
    measured_as = "total" if comparison.evidence.total_length else "fork"
    conversions = []
    for length in regulations.lengths_named(regulation):
        inches, mm = (
            (length, length * mm_per_inch) if regulation.unit == "in" else (length / mm_per_inch, length)
        )
        conversions.append(f"{round(inches, 1):g} inches is {mm:,.0f} mm {measured_as} length")
    return "; ".join(conversions)


def cards(comparison: Comparison) -> list[Card]:
    """A card for each scenario, with its harvest next season."""
    proposals = map(answers.card, titles(comparison)[1:], answers_of(comparison)[1:])
    with_rules = map(partial(_with_rules, comparison), proposals, comparison.scenarios[1:])
    return [_status_quo_card(comparison), *with_rules]


def _with_rules(comparison: Comparison, card: Card, scenario: Scenario) -> Card:
    """A proposal's card, which states its rules if its name is not made from them."""
    if not scenario.rules.name:
        return card
    return replace(card, subtitle=messages.joined(" · ", [rules(comparison, scenario.rules), card.subtitle]))


def _status_quo_card(comparison: Comparison) -> Card:
    scenario = comparison.scenarios[0]
    season, stated = result_or_none(scenario.next_season), rules(comparison, scenario.rules, supposed=False)
    if season is None or season.harvest is None:
        return Card(scenario.name, stated, "Not known", "harvest", "")
    rate = ""
    if season.exploitation:
        share = season.exploitation.median
        fish = (
            f"{comparison.evidence.year}’s stock"
            if comparison.today.years_since_survey
            else "the assessed fish"
        )
        rate = f"{words.show(share, '%1' if share < 0.02 else '%')} of {fish}"
    average = comparison.inputs.average
    meaning = f"kept a year, {average.named_years}" if average and len(average.years) > 1 else "kept a year"
    return Card(scenario.name, stated, f"{words.about(season.harvest.median)} fish", meaning, rate)


def years_after(comparison: Comparison, outcome: ProjectedOutcome) -> str:
    """What a proposal would do to the harvest, the stock and the objectives in the years ahead."""
    gain, harvest_change = Band.of(comparison.gains(outcome)), comparison.later_harvest_change(outcome).median
    if not change_range(gain) and abs(gain.median) < NO_CHANGE:
        return f"It would not change the {comparison.measure.label}."
    effect = _gain_clause(comparison, gain)
    if abs(harvest_change) > NO_CHANGE and harvest_change > ALL_LOST:
        effect = (
            f"over {words.counted(comparison.plan.years, 'year')} the harvest would average "
            f"{words.percent(abs(harvest_change))} {'less' if harvest_change < 0 else 'more'} than under the "
            f"current rules, and {effect}"
        )
    return messages.sentences(capitalised(f"{effect}."), _change_in_chance(comparison, outcome))


def _gain_clause(comparison: Comparison, gain: Band) -> str:
    """Such as "in 2000 there would be about 12% more mature fish (likely +5% to +20%)"."""
    size, label = words.percent(abs(gain.median)), comparison.measure.label
    if comparison.measure.is_rate:
        effect = f"the {label} would be about {size} {'lower' if gain.median < 0 else 'higher'}"
    else:
        effect = f"there would be about {size} {'fewer' if gain.median < 0 else 'more'} {label}"
    likely = f" (likely {change_range(gain)})" if change_range(gain) else ""
    return f"{when(comparison)} {effect}{likely}"


def _change_in_chance(comparison: Comparison, outcome: ProjectedOutcome) -> str:
    """How a proposal would move the chance of meeting the objectives. Empty if there are none."""
    current = result_or_none(comparison.outcomes[0])
    if current is None or current.chance is None or outcome.chance is None:
        return ""
    before, after = words.chance(current.chance), words.chance(outcome.chance)
    movement = f"stay at {before}" if before == after else f"go from {before} to {after}"
    noun = "objectives" if len(comparison.goals) > 1 else "objective"
    return f"The chance of meeting the {noun} would {movement}."


def status_quo(comparison: Comparison) -> str:
    """The outlook under the current rules. With no projection it is the room, if there is one."""
    outcome = result_or_none(comparison.outcomes[0])
    if outcome is None:
        return room.room_today(comparison)
    band, label = Band.of(outcome.measures[comparison.measure][-1]), comparison.measure.label
    middle = amount(comparison, band.median)
    if comparison.measure.is_rate:
        outlook = f"the {label} would be about {middle}"
    else:
        outlook = f"there would be about {middle} {label}"
    text = f"Under the current rules {outlook} {when(comparison)} (likely {amount_range(comparison, band)})"
    if outcome.chance is None:
        return text + "."
    return f"{text}, and the chance of {objectives(comparison)} would be {words.chance(outcome.chance)}."


def ranking(comparison: Comparison) -> str:
    """Which proposal does the most, and which are too close to call. Empty unless two have a projection."""
    gains = {
        index: Band.of(comparison.gains(outcome)).median for index, outcome in comparison.projected.items()
    }
    gains.pop(0, None)
    if len(gains) < 2:
        return ""
    best_first = sorted(gains, key=gains.__getitem__, reverse=not comparison.measure.is_cap)
    names = {index: answers.called(comparison.scenarios[index]) for index in best_first}
    if sum(map(len, names.values())) > _NAMES_IN_A_SENTENCE:
        names = {index: f"proposal {tags(comparison)[index]}" for index in best_first}
    ranked = comparison.ranking
    leaders = [index for index in best_first if (best_first[0], index) not in ranked]
    tied = [pair for pair in pairwise(best_first[1:]) if pair not in ranked and pair[1] not in leaders]
    of_the_others = ""
    if len(tied) == 1:
        of_the_others = capitalised(listed(names[index] for index in tied[0]) + " are too close to call.")
    elif tied:
        of_the_others = "Several of the others are too close to call."
    return messages.sentences(capitalised(_of_the_leaders(comparison, leaders, names)), of_the_others)


def _of_the_leaders(comparison: Comparison, leaders: list[int], names: dict[int, str]) -> str:
    """The best proposal, or those that cannot be told from it. `names` holds every proposal ranked."""
    aim = ("to lower the " if comparison.measure.is_cap else "for ") + comparison.measure.label
    if len(leaders) == 1:
        return Phrase(names[leaders[0]], " does the most ", aim, ".")
    text = listed(names[index] for index in leaders) + " are too close to call in what they do " + aim
    rest = [index for index in names if index not in leaders]
    if rest and all((leader, other) in comparison.ranking for leader in leaders for other in rest):
        return text + ", and ahead of the rest."
    return text + "."


def headline(comparison: Comparison) -> str:
    """The answer in a sentence or two: next season's, and then which proposal does the most, or the room."""
    proposals = answers_of(comparison)[1:]
    if not proposals:
        # No document has this part until there is a proposal.
        return status_quo(comparison) or "Add a proposal to see what it would do next season."
    if len(proposals) > 1:
        later = ranking(comparison) if comparison.projected else room.room_today(comparison)
    else:
        later = "" if 1 in comparison.projected else room.against_room(proposals[0])
    return messages.sentences(next_season(comparison), later)


def next_season(comparison: Comparison) -> str:
    """What the proposals would do to next season's harvest. It does not wait for the stock model."""
    proposals = answers_of(comparison)[1:]
    if len(proposals) < 2:
        return answers.next_season(proposals[0]).text if proposals else ""
    changes = [answer.forecast.change.median for answer in proposals if answer.forecast]
    others = [answer for answer in proposals if not answer.forecast]
    if len(changes) < 2:
        return _directions(proposals, f"the {len(proposals)} proposals")
    if max(changes) <= 0:
        verb, ends = "cut", (words.percent(abs(max(changes))), words.percent(abs(min(changes))))
    else:
        verb, ends = "change", (words.show(min(changes), "+%"), words.show(max(changes), "+%"))
    subject = f"The {len(changes)} proposals with a forecast" if others else "The proposals"
    forecasts = f"{subject} would {verb} next season's harvest by {' to '.join(dict.fromkeys(ends))}."
    return messages.sentences(forecasts, _directions(others, "the others") if others else "")


def _directions(proposals: Sequence[ProposalAnswer], all_called: str) -> str:
    """How many of the proposals would move the harvest each way."""
    tally = Counter(map(_direction, proposals))
    if len(proposals) == 1:
        return f"The other {next(iter(tally))}."
    if len(tally) == 1:
        return f"Each of {all_called} {next(iter(tally))}."
    effects = listed(f"{count} {effect}" for effect, count in tally.most_common())
    return f"Of {all_called}, {effects}."


def _direction(answer: ProposalAnswer) -> str:
    if answer.forecast:
        least = most = 1 + round(answer.forecast.change.median, 2)
    elif answer.limits:
        least, most = answer.limits.least, answer.limits.most
    else:
        return "cannot be judged"
    if least == most == 1:
        return "would leave the harvest as it is"
    if most <= 1:
        return "would lower the harvest"
    return "would raise the harvest" if least >= 1 else "could move the harvest either way"


def in_words(comparison: Comparison, index: int, subject: str = "") -> Message:
    """All that is said of one proposal. With no answer at all, it is of the kind `PROPOSAL_NOT_JUDGED`."""
    outcome = result_or_none(comparison.outcomes[index])
    later = years_after(comparison, outcome) if outcome else ""
    return answers.in_full(answers_of(comparison)[index], subject, later)


def conclusions(comparison: Comparison) -> list[Message]:
    """What each proposal would do."""
    return [in_words(comparison, index) for index in range(1, len(comparison.scenarios))]


def sentences(comparison: Comparison) -> list[str]:
    """The text of each of the `conclusions`."""
    return [message.text for message in conclusions(comparison)]


def in_full(comparison: Comparison) -> Exhibit:
    """The outlook, each proposal's effect and the ranking, as a list."""
    texts = (status_quo(comparison), *sentences(comparison), ranking(comparison))
    return [Bullets([text for text in texts if text])]


def without_projection(comparison: Comparison) -> Exhibit:
    """The answers that the decision table cannot hold, less what the `headline` has said already."""
    indices = [index for index in range(1, len(comparison.scenarios)) if index not in comparison.projected]
    if indices and len(comparison.scenarios) == 2:
        texts = [room.room_today(comparison), *answers.particulars(answers_of(comparison)[1])]
    else:
        messages_shown = (in_words(comparison, index) for index in indices)
        texts = [message.text for message in messages_shown if message.kind != answers.PROPOSAL_NOT_JUDGED]
    return [Bullets([text for text in texts if text])] if any(texts) else []


def declined(comparison: Comparison) -> Exhibit:
    """Notes of what is not answered, and of what it needs. Each has the kind of its message."""
    if isinstance(current := comparison.scenarios[0].next_season, NoResult):
        return [Note(current.reason, "error", current.message.kind)]
    refused: dict[Message, list[Scenario]] = {}
    for proposal in comparison.scenarios[1:]:
        if isinstance(proposal.next_season, NoResult):
            refused.setdefault(proposal.next_season.message, []).append(proposal)
    refusals = [answers.no_forecast(proposals, refusal) for refusal, proposals in refused.items()]
    # With no survey at all, each answer has said already what would sharpen it.
    if isinstance(projection := comparison.outcomes[0], NoResult) and comparison.inputs.get("abundance"):
        refusals.append(_not_projected(comparison, projection.message))
    return [Note(refusal.text, "info", refusal.kind) for refusal in refusals]


def _not_projected(comparison: Comparison, refusal: Message) -> Message:
    """That the years ahead have no projection, and why."""
    if refusal.kind == PROJECTION_NEEDS:
        return refusal
    if refusal.kind == HARVEST_CONFLICT and comparison.today.conflict:
        refusal = Message(
            HARVEST_CONFLICT, "The harvest does not fit the stock."
        )  # a caution has the details
    return refusal.extended(before="The years ahead are not projected.")


def assumptions(comparison: Comparison) -> str:
    """What is taken for granted of anglers and, where there is a projection, of recruitment."""
    text = "Anglers are taken to fish as much as they do now, and a likely range holds 8 outcomes in 10."
    if not result_or_none(comparison.outcomes[0]):
        return text
    link = (
        "to fall when spawners fall"
        if comparison.plan.steepness
        else "not to depend on the number of spawners"
    )
    return f"{text} {_RECRUITMENT[comparison.plan.recruitment]}, and {link}."


def doubts(comparison: Comparison) -> Exhibit:
    """The graver cautions, then what is not answered, then the lesser notes and the assumptions."""
    all_cautions = what_if_cautions(comparison)
    return [
        *cautions(caution for caution in all_cautions if caution.severity != "note"),
        *declined(comparison),
        *cautions(caution for caution in all_cautions if caution.severity == "note"),
        Text(assumptions(comparison), "small"),
    ]
