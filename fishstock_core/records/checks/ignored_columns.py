"""Ask about a column with no role when it explains the recaptures, the repeats or the capture rates."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from fishstock_core.records import cells
from fishstock_core.records.layout import Layout
from fishstock_core.records.questions import OpenQuestion, Option, ask
from fishstock_core.records.suggest.header_names import role_of

_ENOUGH = 5
_MOST_LABELS = 50


class _Suspicion(NamedTuple):
    """A question. Its text has {} for the column's name, and each meaning is a value, a label and a role."""

    kind: str
    text: str
    meanings: list[tuple[str, str, str]]


_RECAPTURE_FLAG = _Suspicion(
    "recapture-column",
    "{} says yes for the recaptures, and for some fish with no tag. What is it?",
    [("recapture", "It says which fish were recaptures", "recap")],
)
_SECOND_MARK = _Suspicion(
    "clip-column",
    "{} says yes for the tagged fish, and for some with no tag. What is it?",
    [("clip", "It is a second mark, so those fish had lost their tags", "clip")],
)
_MARKED_FLAG = _Suspicion(
    "clip-column",
    "{} says yes for only some fish of the first event. What is it?",
    [("clip", "It says which fish were marked", "clip")],
)
_TAG_COLOURS = _Suspicion(
    "color-column",
    "{} holds colors. Are they the tags'?",
    [("tag-color", "It is the color of the tag", "colour")],
)
_EVENTS = _Suspicion(
    "event-column",
    "{} divides the fish differently from the events that were found. What is it?",
    [("event", "It is the event", "event")],
)
_SPECIES = _Suspicion(
    "species-column",
    "some values of {} are only on fish that were never tagged. What is it?",
    [("species", "It is the species", "species")],
)
_AREAS = _Suspicion(
    "area-column",
    "fish keep their value of {} between events, and capture differs by it. What is it?",
    [("area", "It names areas of one stock", "area"), ("water", "It names separate stocks", "water")],
)
_AREAS_OR_GEAR = _AREAS._replace(
    meanings=[*_AREAS.meanings, ("gear", "It is the gear that caught the fish", "gear")]
)


def ask_about_unread_columns(fish: pd.DataFrame, layouts: Sequence[Layout], from_dates: bool) -> None:
    """Ask about the first column with no role that seems to have one."""
    for header, row_labels in _unread_label_columns(fish, layouts):
        if suspicion := _suspected_role(fish, row_labels, from_dates):
            kind, text, meanings = suspicion
            options = [
                _role_on_every_sheet(layouts, header, *meaning)
                for meaning in (*meanings, ("ignore", "It is something else", ""))
            ]
            grid = next(
                layout.grid for layout in layouts if any(column.header == header for column in layout.unread)
            )
            name = f"'{header}'" if header else "a column with no header"
            raise OpenQuestion(ask(kind, grid, text.format(name), options, "ignore"))


def _unread_label_columns(fish: pd.DataFrame, layouts: Sequence[Layout]) -> Iterator[tuple[str, np.ndarray]]:
    """Each column of labels that has no role, by its header, with a value for each row of `fish`."""
    labels_by_header: dict[str, np.ndarray] = {}
    for index, layout in enumerate(layouts):
        for column in layout.unread:
            if len(column.distinct) <= _MOST_LABELS and role_of(column.header) is None:
                rows = (fish.sheet_index == index).to_numpy()
                row_labels = labels_by_header.setdefault(column.header, np.full(len(fish), "", dtype=object))
                row_labels[rows] = cells.parse_column(column.values[fish.line.to_numpy()[rows]], str.casefold)
    yield from labels_by_header.items()


def _role_on_every_sheet(layouts: Sequence[Layout], header: str, value: str, label: str, role: str) -> Option:
    """An answer that gives this role to the unread column with this header, on every sheet."""
    changes = [
        (layout.grid.file, layout.grid.sheet, {"roles": {column.index: role}})
        for layout in layouts
        for column in layout.unread
        if column.header == header
    ]
    return Option(value, label, tuple(changes))


def _suspected_role(fish: pd.DataFrame, row_labels: np.ndarray, from_dates: bool) -> _Suspicion | None:
    """What to ask about a column whose label on each row is in `row_labels`, or None if it is idle."""
    labels = set(row_labels[fish.counted.to_numpy()]) - {""}
    is_flag = all(np.isfinite(cells.yes_or_no(label)) for label in set(row_labels) - {""})
    if is_flag and (suspicion := _suspected_mark(fish, row_labels)):
        return suspicion
    if len(labels) < 2:
        return None
    if not is_flag and all(map(cells.colour_name, labels)) and _colours_would_matter(fish, row_labels):
        return _TAG_COLOURS
    tells_events = _splits_the_events if from_dates else _separates_repeats
    if tells_events(fish, row_labels, _has_status(fish, "repeat")):
        return _EVENTS
    return None if is_flag and labels != {"0", "1"} else _suspected_group(fish, row_labels)


def _has_status(fish: pd.DataFrame, status: str) -> np.ndarray:
    return np.asarray(fish.status.to_numpy() == status)


def _suspected_mark(fish: pd.DataFrame, row_labels: np.ndarray) -> _Suspicion | None:
    """What to ask about a column of yes and no, if its yeses go with the marks."""
    yes = cells.parse_column(row_labels, cells.yes_or_no, float) == 1
    later = fish.occasion.to_numpy() > 0
    recaptured, unmarked = _has_status(fish, "recaptured"), later & _has_status(fish, "unmarked")
    untagged = unmarked & (fish.tag.to_numpy() == "")
    if recaptured.sum() >= 3 and 0 < yes[untagged].sum() < 0.5 * untagged.sum():
        if yes[recaptured].mean() >= 0.9 and yes[~later].mean() < 0.1:
            return _RECAPTURE_FLAG
        if yes[recaptured | _has_status(fish, "new")].mean() >= 0.9:
            return _SECOND_MARK
    clipped = _has_status(fish, "clipped")
    if clipped.any() and 0.3 < yes[clipped].mean() < 1 and not yes[unmarked].any():
        return _MARKED_FLAG
    return None


def _keeps_label(fish: pd.DataFrame, row_labels: np.ndarray) -> np.ndarray:
    """For each recapture, whether it has the label that the fish had when last caught."""
    recaptured = _has_status(fish, "recaptured")
    return np.asarray(row_labels[recaptured] == row_labels[fish.previous.to_numpy()[recaptured]])


def _colours_would_matter(fish: pd.DataFrame, row_labels: np.ndarray) -> bool:
    """Whether no tag has a color yet, and fish that share a number could differ by one."""
    if any(fish.colour):
        return False
    return bool(_has_status(fish, "repeat").any() or not _keeps_label(fish, row_labels).all())


def _suspected_group(fish: pd.DataFrame, row_labels: np.ndarray) -> _Suspicion | None:
    """What to ask about labels that fish keep between events, if tagging or capture differs by them."""
    recaptured = _has_status(fish, "recaptured")
    if recaptured.sum() < 2 * _ENOUGH or _keeps_label(fish, row_labels).mean() < 0.8:
        return None
    if _some_are_never_tagged(fish, row_labels, recaptured):
        return _SPECIES
    if any(fish.area) or not _capture_differs(fish, row_labels, recaptured):
        return None
    return _AREAS if any(fish.gear) else _AREAS_OR_GEAR


def _some_are_never_tagged(fish: pd.DataFrame, row_labels: np.ndarray, recaptured: np.ndarray) -> bool:
    """Whether labels that no tagged fish has are in both events, often enough to expect recaptures."""
    later = fish.occasion.to_numpy() > 0
    tagged_labels = set(row_labels[fish.fish_id.to_numpy() >= 0]) | {""}
    unmarked_labels = row_labels[later & _has_status(fish, "unmarked")]
    never_tagged = sum(label not in tagged_labels for label in unmarked_labels)
    return bool(
        never_tagged * recaptured.sum() / later.sum() > 7
        and (row_labels[~later & fish.counted.to_numpy()] != "").all()
        and set(row_labels[~later]) == set(row_labels)
    )


def _splits_the_events(fish: pd.DataFrame, row_labels: np.ndarray, repeats: np.ndarray) -> bool:
    """Whether whole days go with each label, and fish taken for repeats were met under another label."""
    dated = fish.day.notna().to_numpy() & (row_labels != "")
    by_day = pd.Series(row_labels[dated]).groupby(fish.day.to_numpy()[dated])
    if not dated.any() or by_day.nunique().max() > 1:
        return False
    in_order = by_day.first().to_numpy()
    if 1 + (in_order[1:] != in_order[:-1]).sum() != len(set(in_order)):
        return False
    tagged = pd.DataFrame({"id": fish.fish_id, "value": row_labels})[fish.fish_id >= 0]
    repeats_explained = repeats[fish.fish_id >= 0].sum() - tagged.duplicated().sum()
    pooled = len(set(in_order)) < fish.occasion[dated].nunique() and set(in_order) == {
        str(index + 1) for index in range(len(set(in_order)))
    }
    return bool(pooled or repeats_explained >= max(3, 0.2 * (fish.status == "recaptured").sum()))


def _separates_repeats(fish: pd.DataFrame, row_labels: np.ndarray, repeats: np.ndarray) -> bool:
    """Whether the labels run in blocks, and nearly every fish taken for a repeat was met under another."""
    if repeats.sum() < max(_ENOUGH, 0.3 * (fish.status == "recaptured").sum()):
        return False
    tagged = pd.DataFrame({"id": fish.fish_id, "occasion": fish.occasion, "value": row_labels})[
        fish.fish_id >= 0
    ]
    in_blocks = (row_labels[1:] != row_labels[:-1]).sum() < len(set(row_labels)) * fish.occasion.nunique()
    return bool(in_blocks and tagged.duplicated().sum() <= 0.1 * repeats.sum())


def _capture_differs(fish: pd.DataFrame, row_labels: np.ndarray, recaptured: np.ndarray) -> bool:
    """Whether the marked fraction differs by label (chi-square, 1%), unless labels are classes of length."""
    lengths = fish.length.groupby(row_labels)
    if fish.length.notna().sum() > _ENOUGH and lengths.transform("mean").var() > 0.4 * fish.length.var():
        return False
    examined = (fish.counted & (fish.occasion > 0)).to_numpy() & (row_labels != "")
    table = pd.crosstab(row_labels[examined], recaptured[examined]).to_numpy(dtype=float)
    if min(table.shape) < 2:
        return False
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    return bool(chdtrc(len(table) - 1, ((table - expected) ** 2 / expected).sum()) < 0.01)
