"""Deciding which area each row belongs to, from a column, its sheet's name or the user's choice."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from fishstock_core.estimate import Array
from fishstock_core.records import cells
from fishstock_core.records.layout import Layout
from fishstock_core.records.matching.events import FIRST_EVENT, SECOND_EVENT

_NOT_AN_AREA = re.compile(
    rf"{FIRST_EVENT}|{SECOND_EVENT}|\d+|event|part|page|copy|sheet|day|file|data|final|crew|e|csv|xlsx"
)
_NAMED_AREA = r"\b(area|reach|section|site|zone) (\w+)"


def assign_areas(fish: pd.DataFrame, layouts: Sequence[Layout]) -> str:
    """Fill the column `area`. Returns the words that complete "Areas come from", or "" if there are none."""
    areas = fish.area.to_numpy().copy()
    sheet_index = fish.sheet_index.to_numpy()
    if not any(areas) and fish.water.str.casefold().nunique() > 1:
        areas = fish.water.to_numpy().copy()
    is_set = np.array(["area" in layout.table.set for layout in layouts])[sheet_index]
    areas_from = "your choice" if is_set.any() else ""
    if any(areas[~is_set]):
        areas_from = "a column"
    elif not is_set.all():
        for index, area in _areas_in_names(fish, layouts).items():
            areas[(sheet_index == index) & ~is_set] = area
            areas_from = "file or sheet names"
    fish["area"] = pd.Series(one_spelling(areas), index=fish.index, dtype=object)
    return areas_from


def one_spelling(labels: Array, key: Callable[[str], str] = cells.label_key) -> Array:
    """The labels, with those that are alike ("Upper", "upper" and "Upper.") in their commonest spelling."""
    counts = Counter(labels.tolist())
    commonest: dict[str, str] = {}
    for spelling in sorted(counts, key=lambda spelling: (-counts[spelling], spelling)):
        commonest.setdefault(key(spelling), spelling)
    return cells.parse_column(labels, lambda label: commonest[key(label)])


def _areas_in_names(fish: pd.DataFrame, layouts: Sequence[Layout]) -> dict[int, str]:
    """The area in the name of each sheet, by the sheet's index; empty unless there are two areas or more.

    An area is a word that tells an event's sheets apart, and does so in every event.
    """
    words = [_possible_area_words(layout) for layout in layouts]
    placed = fish[fish.occasion >= 0]
    telling_by_event = []
    for sheets in placed.groupby("occasion").sheet_index.unique():
        names = [set(words[index]) for index in sheets]
        telling_by_event.append(set.union(*names) - set.intersection(*names))
    area_words = set.intersection(*telling_by_event) if telling_by_event else set()
    areas = {
        index: " ".join(word for word in words[index] if word in area_words).replace("_", " ")
        for index in placed.sheet_index.unique()
    }
    return areas if len(set(areas.values()) - {""}) > 1 else {}


def _possible_area_words(layout: Layout) -> list[str]:
    """The words of a file's and sheet's name that could be an area. "Reach 2" is the one word "reach_2"."""
    name = cells.words(f"{PurePosixPath(layout.grid.file).stem} {layout.grid.sheet}")
    name = re.sub(r"\b(part|page|crew|day|copy) \w+", "", name)
    return [word for word in re.sub(_NAMED_AREA, r"\1_\2", name).split() if not _NOT_AN_AREA.fullmatch(word)]
