"""The doubt about undated captures that are taken to be of a closed population, though they look open."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fishstock_core.errors import none_if_refused
from fishstock_core.methods.closed.closure import closure_given_catchability
from fishstock_core.methods.open import open_counts
from fishstock_core.methods.open.model_ranking import closure_test
from fishstock_core.records.captures import Records
from fishstock_core.records.doubts.doubt import Doubt
from fishstock_core.records.layout import HISTORIES
from fishstock_core.records.sheets import Sheets

# Stricter than a study's own level, as a closed population should seldom be doubted.
_LEVEL = 0.01
_LEVEL_TO_AGREE = 0.05
_TAKEN_AS_CLOSED = (
    "With no dates, its occasions were taken to be of one closed population, though fish seem to have come "
    "and gone. If the occasions are seasons or years apart, the estimate is too high."
)


def closure_doubts(sheets: Sheets, surveys: Sequence[Records]) -> Iterator[Doubt]:
    """A doubt for each sheet of histories, and each survey's records, that has no dates and looks open."""
    for layout, rows in sheets.tables:
        if layout.kind == HISTORIES and not layout.stated:
            by_survey: dict[tuple[object, ...], Counter[str]] = {}
            for row in rows:
                if not row.get("occasion_years"):
                    fish = by_survey.setdefault((row.get("experiment"), row.get("year")), Counter())
                    fish[row["history"]] += abs(row.get("fish", 1))
            if any(map(_look_open, by_survey.values())):
                yield Doubt(layout, _TAKEN_AS_CLOSED)
    for records in surveys:
        is_undated = len(records.events) > 2 and not any(event.year for event in records.events)
        if is_undated and _look_open(_histories_in(records)):
            yield Doubt(records.layouts[0], _TAKEN_AS_CLOSED)


def _histories_in(records: Records) -> Counter[str]:
    """The number of tagged fish with each history."""
    tagged = records.counted[records.counted.fish_id >= 0]
    fish_ids, fish = np.unique(tagged.fish_id, return_inverse=True)
    digits = np.full((len(fish_ids), len(records.events)), "0")
    digits[fish, tagged.occasion] = "1"
    return Counter(map("".join, digits.tolist()))


def _look_open(fish_by_history: Mapping[str, int]) -> bool:
    """Whether an open model fits these histories far better than a closed one."""
    histories = [history for history, fish in fish_by_history.items() if fish and "1" in history]
    if not histories or len(histories[0]) < 3:
        return False
    seen = np.array([list(history) for history in histories]) == "1"
    fish = np.array([fish_by_history[history] for history in histories], dtype=float)
    removed, one_group = np.zeros(len(fish), dtype=bool), np.zeros(len(fish), dtype=int)
    intervals = np.ones(seen.shape[1] - 1)
    test = none_if_refused(
        lambda: closure_test(open_counts.tallied(seen, fish, removed, removed, one_group, ("",), intervals))
    )
    if test is None or test[1] >= _LEVEL:
        return False
    # Fish that differ set off that test too, so one that allows for them must agree, if it can be made.
    allowing = closure_given_catchability(seen, fish)
    return allowing is None or allowing.p < _LEVEL_TO_AGREE
