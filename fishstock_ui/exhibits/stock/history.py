"""A study's history in sentences and tables: who changed what and when, and how two versions differ."""

import datetime
from collections.abc import Collection, Sequence
from typing import NamedTuple

from fishstock_core.messages import capitalised
from fishstock_core.store.changes import changes_between
from fishstock_core.store.versions import Version
from fishstock_core.study.kept_headline import KeptHeadline
from fishstock_core.study.model import Study
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import Exhibit, Metrics, Table, Text

_MOST_DIFFERENCES = 200
_LONGEST_LABEL = 110
_OVERTAKEN = "Nothing: it clashed with another change, or was already so"


class ChangeLine(NamedTuple):
    """One change of one version, as the list shows it."""

    version: str
    when: str
    who: str
    action: str
    what: str
    estimate: str

    def matches(self, search: str) -> bool:
        text = " ".join(self).casefold()
        return all(word in text for word in search.casefold().split())


class Side(NamedTuple):
    """One of two versions compared. Its `headline` was kept at the time, or else was worked out today."""

    version: Version
    study: Study
    headline: KeptHeadline | None


def why_none(study: Study, is_example: bool) -> str:
    """For a study that is not saved, why it has no history."""
    if is_example:
        return (
            "An example stays as it is, so it has no history. Once an editor changes anything, it is saved "
            "as a copy, and this page lists every change to that."
        )
    if study.is_empty:
        return "No study is open. Open or start one, and this page will list who changed what, and when."
    return "This study has not been saved, so it has no history yet. That starts with its first saved change."


def when(version: Version) -> str:
    """Such as "Mar 4, 2026, 14:05", by the server's clock."""
    moment = datetime.datetime.fromtimestamp(version.time)
    return f"{moment:%b} {moment.day}, {moment:%Y, %H:%M}"


def last_change(versions: Sequence[Version]) -> str:
    """Who last changed what, and when."""
    last = next((version for version in versions[::-1] if version.changes and version.kind != "note"), None)
    version = last or versions[0]
    moment = datetime.datetime.fromtimestamp(version.time)
    by = f" by {version.author}" if version.author else ""
    made = f"{by} on {moment:%B} {moment.day}, {moment:%Y at %H:%M}"
    if last is None:
        return f"Nobody has changed this study since it was first saved{made}."
    how = {"undo": ", with Undo", "redo": ", with Redo"}.get(last.kind, "")
    others = len(last.changes) - 1
    more = f", and {words.counted(others, 'other change')}" if others else ""
    return f"This study was last changed{made}{how}. {last.changes[0].text}{more}."


def kept_headline(version: Version) -> KeptHeadline | None:
    return KeptHeadline.model_validate(version.headline) if version.headline else None


def lines(versions: Sequence[Version], approved: Collection[int]) -> list[ChangeLine]:
    """Every change, the latest version's first."""
    listed = []
    for version in reversed(versions):
        start = (_numbered(version, approved), when(version), version.author, _action(version))
        headline = kept_headline(version)
        estimate = _figure(headline) if headline else ""
        listed += [ChangeLine(*start, text, estimate) for text in _what(version)]
    return listed


def table(listed: Sequence[ChangeLine], repeats: bool = False) -> Table:
    """The lines under their headings. Unless it `repeats` them, a version's details are given once."""
    rows: list[list[str | None]] = []
    for index, line in enumerate(listed):
        is_continued = index and listed[index - 1].version == line.version and not repeats
        rows.append(
            [cell or None for cell in (ChangeLine("", "", "", "", line.what, "") if is_continued else line)]
        )
    titles = ("Version", "When", "Who", "Action", "What changed", "Estimate then")
    return Table("", [(title, "text") for title in titles], rows).without_empty_columns()


def label(version: Version, approved: Collection[int]) -> str:
    """A version in one line, for a menu."""
    what = version.changes[0].text if len(version.changes) == 1 else _action(version)
    line = " · ".join(filter(None, (_numbered(version, approved), when(version), version.author, what)))
    return f"{line[:_LONGEST_LABEL]}…" if len(line) > _LONGEST_LABEL else line


def estimates_compared(first: Side, second: Side) -> Exhibit:
    """How the headline differs, and each version's."""
    cards = [
        (f"Version {side.version.number}", _figure(side.headline), _basis(side)) for side in (first, second)
    ]
    sentence = Text(_difference(first, second), "answer")
    has_estimate = any(side.headline and side.headline.value is not None for side in (first, second))
    return [sentence, Metrics(cards)] if has_estimate else [sentence]


def inputs_compared(first: Side, second: Side) -> Exhibit:
    changes = changes_between(first.study, second.study, _MOST_DIFFERENCES)
    if not changes:
        return [Text("Their inputs are the same.")]
    titles = ("Input", f"Version {first.version.number}", f"Version {second.version.number}")
    rows = [(change.title, change.before, change.after) for change in changes]
    return [Table("Inputs that differ", [(title, "text") for title in titles], rows)]


def _numbered(version: Version, approved: Collection[int]) -> str:
    return f"{version.number} (approved)" if version.number in approved else str(version.number)


def _action(version: Version) -> str:
    if version.kind in ("undo", "redo"):
        return f"{version.kind.capitalize()} " + (f"version {version.step}" if version.step else "a change")
    return str(capitalised(version.action))


def _what(version: Version) -> list[str]:
    return [change.text for change in version.changes] or ["" if version.kind == "note" else _OVERTAKEN]


def _figure(headline: KeptHeadline | None) -> str:
    if headline is None or headline.value is None:
        return "No estimate"
    if headline.lower_bound_only:
        return f"At least {words.about(headline.low or headline.value)} fish"
    return f"{words.about(headline.value)} fish"


def _basis(side: Side) -> str:
    """The year and interval of a headline, and where it comes from."""
    headline = side.headline
    if headline is None:
        return "It could not be worked out."
    about = [f"In {headline.year}"] if headline.year else []
    if headline.low is not None and not headline.lower_bound_only:
        high = "or more" if headline.high is None else f"to {words.about(headline.high)}"
        about.append(f"{100 * headline.level:g}% interval {words.about(headline.low)} {high}")
    source = "As kept at the time" if side.version.headline else "Worked out today"
    return ". ".join(filter(None, ("; ".join(about), f"{source}, by Fishstock {headline.software}.")))


def _difference(first: Side, second: Side) -> str:
    old, new = first.headline, second.headline
    old_name, new_name = (f"version {side.version.number}" for side in (first, second))
    if not (old and old.value is not None):
        if new and new.value is not None:
            return f"Only {new_name} gives an estimate of abundance."
        return "Neither version gives an estimate of abundance."
    if not (new and new.value is not None):
        return f"Only {old_name} gives an estimate of abundance."
    if old.agrees_with(new):
        return "Both versions give the same estimate."
    if old.year != new.year:
        return "The two estimates are not of the same year."
    if first.study.settings.min_length != second.study.settings.min_length:
        return "The two estimates are of different sizes of fish, as the minimum length differs."
    if old.lower_bound_only or new.lower_bound_only or not old.value:
        return "The two versions give different figures."
    return _change_in_estimate(new.value / old.value - 1, old_name, new_name)


def _change_in_estimate(change: float, old_name: str, new_name: str) -> str:
    if abs(change) < 0.005:
        return "The two estimates are within 1% of each other, though their intervals may differ."
    direction = "higher" if change > 0 else "lower"
    return f"The estimate in {new_name} is {words.percent(abs(change))} {direction} than in {old_name}."
