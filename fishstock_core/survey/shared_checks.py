"""The checks that every design needs. `Survey` runs them, so that no design can leave one out."""

from collections.abc import Iterable, Sequence

import numpy as np

from fishstock_core.messages import Caution, Count, Phrase
from fishstock_core.messages.catalogue import SERIOUS_FINDINGS
from fishstock_core.records.captures import Records
from fishstock_core.records.findings import Finding, place
from fishstock_core.records.matching.unreleased_tags import in_unbroken_run
from fishstock_core.study.model import Choices

_MOST_HANDLED = 1_000_000
_MOST_ASSUMPTIONS = 4


def implausible_counts(fish_handled: int) -> list[Caution]:
    if fish_handled <= _MOST_HANDLED:
        return []
    finding = Phrase(
        "The counts come to ",
        Count(fish_handled),
        " fish handled, more than a crew could. If they are not numbers of fish, the estimate means nothing.",
    )
    return [
        Caution(
            "counts_implausible", finding, "serious", remedy="Check that each column holds numbers of fish."
        )
    ]


def loss_rates_unused(choices: Choices) -> list[Caution]:
    """For a design that cannot use them: a caution if fallback or handling deaths were entered."""
    if not (choices.fallback or choices.handling_deaths):
        return []
    finding = (
        "A rate of fallback or handling deaths was entered, but only a survey of two events can allow for "
        "it. This estimate does not, and may be too high."
    )
    return [Caution("marks_lost", finding)]


def year_conflict(year: int | None, records: Records | None) -> list[Caution]:
    """A survey whose year was set to one that its dated files do not have."""
    dated_years = {event.year for event in records.events if np.isfinite(event.middle)} if records else set()
    if not dated_years or year in dated_years:
        return []
    earliest = min(filter(None, dated_years))
    return [
        Caution("year_conflict", f"The survey's year is set to {year}, but its files are dated {earliest}.")
    ]


def as_cautions(findings: Iterable[Finding]) -> list[Caution]:
    """One caution for each kind of finding that could change the answer, at the first place that has it."""
    by_kind: dict[str, list[Finding]] = {}
    for finding in findings:
        if finding.serious:
            by_kind.setdefault(finding.kind, []).append(finding)
    cautions = []
    for kind, (first, *others) in by_kind.items():
        message = first.within(place(first.file, first.sheet, first.row))
        if others:
            message = message.extended(after=Phrase("The same holds for ", Count(len(others)), " more."))
        cautions.append(Caution(kind, message, SERIOUS_FINDINGS[kind]))
    return cautions


def reading_unconfirmed(assumed: Sequence[str]) -> tuple[Caution, ...]:
    """The caution on a number whose files were read on these assumptions, if there are any."""
    if not assumed:
        return ()
    shown, unshown = assumed[:_MOST_ASSUMPTIONS], len(assumed) - _MOST_ASSUMPTIONS
    finding = Phrase(
        "Part of how the files were read is a guess that nobody has confirmed, so the results may be wrong. ",
        " ".join(shown),
    )
    if unshown > 0:
        finding += Phrase(" It also rests on ", Count(unshown, "more assumption"), ".")
    return (Caution("reading_unconfirmed", finding, remedy="Accept the reading, or describe the file."),)


def unknown_tags(records: Records) -> tuple[Caution, ...]:
    """A few tags that match no release are older fish or slips. Many could hide a part of the recaptures."""
    if len(records.events) > 2:
        return ()
    later = records.counted[records.counted.occasion > 0]
    unmarked = later.status == "unmarked"
    unmatched = later[unmarked & (later.tag != "") & (later.new_tag != later.tag)]
    recaptured = int((~unmarked).sum())
    # A crew that went on tagging has put new tags on in a run, or on most of the unmarked fish.
    just_tagged = int(in_unbroken_run(unmatched).sum())
    unknown = len(unmatched) - just_tagged
    if not max(3, 0.1 * recaptured) <= unknown < min(unmarked.sum() / 2 - just_tagged, 2 * recaptured):
        return ()
    finding = Phrase(
        Count(unknown),
        " fish of the second event had tags that match no release, and count as unmarked. That is right for "
        "tags of earlier years. If they are recaptures, miswritten, the estimate should be about "
        f"{unknown / (recaptured + unknown):.0%} lower.",
    )
    return (Caution("tags_unknown", finding, remedy="The findings list them."),)
