"""How two versions of a study differ, in a manager's words. Each field's wording is in `wording`."""

from fishstock_core.store.wording.shapes import Change, Within
from fishstock_core.store.wording.study import STUDY
from fishstock_core.study.model import Study

__all__ = ["Change", "changes_between"]

MOST_CHANGES = 30


def changes_between(before: Study, after: Study, most: int = MOST_CHANGES) -> list[Change]:
    """What differs, in the order of the study's fields. Past the `most` that are wanted, it is counted."""
    changes = list(STUDY.changes(before, after, Within()))
    if len(changes) > most:
        changes[most - 1 :] = [Change(f"And {len(changes) - most + 1:,} more changes", "", "")]
    return changes
