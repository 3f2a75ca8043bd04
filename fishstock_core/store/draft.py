"""A study that is being worked on: its changes, to undo and redo, and its autosave."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Self

from fishstock_core.errors import InputError
from fishstock_core.messages import Message
from fishstock_core.store.database import StoreFailure
from fishstock_core.store.merge import merged
from fishstock_core.store.people import NotAllowed
from fishstock_core.store.studies import Edit, Store, Stored
from fishstock_core.store.versions import Version
from fishstock_core.study.model import Study

MOST_STEPS = 500


@dataclass(eq=False)
class Step:
    """A named change. Until it is saved it holds its `edit`; then it is known by its `version`."""

    name: str
    edit: Edit | None = None
    version: int | None = None


class _Unsaved(NamedTuple):
    edit: Edit
    step: Step


@dataclass
class Draft:
    """A study that is open for editing, with the steps `done` and `undone`. Every change is saved at once.

    `id` is None until there is something to save. `saved` is the version last read or written, and
    `save_failure` says why later changes are not in it. A draft `is_trial` once the store has refused its
    person's change: from then on nothing of it is saved, even if that person is given the right.

    One browser tab can run several threads at once, so each change is made and saved under the lock.
    """

    study: Study = field(default_factory=Study)
    id: str | None = None
    saved: Stored | None = None
    store: Store = field(default_factory=Store)
    first_action: str = "start the study"
    save_failure: Message | None = None
    is_trial: bool = False
    done: list[Step] = field(default_factory=list)
    undone: list[Step] = field(default_factory=list)
    unsaved: list[_Unsaved] = field(default_factory=list)
    lock: threading.RLock = field(default_factory=threading.RLock, repr=False)

    @classmethod
    def opened(cls, store: Store, study_id: str, version: int | None = None) -> Self:
        """A saved study, with this person's steps to undo. An earlier `version` is for a stale page."""
        saved = store.load(study_id, version)
        done, undone = _steps(
            version for version in store.history(study_id) if version.author == store.address
        )
        return cls(saved.study, study_id, saved, store, done=done, undone=undone)

    @property
    def is_saved(self) -> bool:
        """Whether the study as it stands is on the disk."""
        return self.saved is not None and not self.unsaved and not self.is_trial

    def change(self, name: str, make: Callable[[], Study]) -> None:
        """Take the study that `make` returns, as a step called `name` that can be undone.

        `make` is called under the lock, so that it starts from this draft's latest study.
        """
        with self.lock:
            new_study = make()
            if new_study != self.study:
                edit = Edit(name, self.study, new_study)
                step = Step(name, edit)
                self.done, self.undone = [*self.done, step][-MOST_STEPS:], []
                self.study = new_study
                self.unsaved.append(_Unsaved(edit, step))
                self.save()

    def undo(self) -> None:
        """Take back this person's last change, and keep whatever others have changed since."""
        self._step("undo", self.done, self.undone)

    def redo(self) -> None:
        self._step("redo", self.undone, self.done)

    def catch_up(self) -> bool:
        """Take any later version that someone else has saved, and say whether there was one."""
        with self.lock:
            if not (self.id and self.saved and self.is_saved) or self.store.latest(self.id) in (
                0,
                self.saved.version,
            ):
                return False
            self.saved = self.store.load(self.id, like=self.study)
            self.study = self.saved.study
            return True

    def settle(self, clash_id: int, takes_new_value: bool) -> None:
        """Choose between the two values of a clash, as a step that can be undone."""
        with self.lock:
            if self.id and self.is_saved:
                self.saved = self.store.settle(self.id, clash_id, takes_new_value)
                self.study = self.saved.study
                if takes_new_value:
                    self.done.append(Step("choose between two changes", version=self.saved.version))

    def save(self) -> None:
        """Write what is unsaved to the store. A failure is noted in `save_failure`, and not raised."""
        with self.lock:
            try:
                if not self.is_trial:
                    self._write()
                self.save_failure = None
            except NotAllowed:
                self.is_trial, self.save_failure = True, None
            except StoreFailure as error:
                self.save_failure = error.cause
            except InputError as error:
                self.save_failure = error.message
                self._join_unsaved()
            if self.is_trial:
                self.unsaved.clear()

    def _write(self) -> None:
        if self.id is None:
            first = self.unsaved[0].edit.before if self.unsaved else self.study
            self.id = self.store.add(first, self.first_action)
            self.saved = Stored(first, 1)
        while self.unsaved:
            edit, step = self.unsaved[0]
            self.saved = self.store.change(self.id, replace(edit, step=step.version), self.saved)
            if edit.kind == "edit":
                step.edit, step.version = None, self.saved.version
            del self.unsaved[0]
        if self.saved:
            self.study = self.saved.study

    def _join_unsaved(self) -> None:
        """Make the unsaved changes one, so that a study which was too large can be saved once it is not."""
        if len(self.unsaved) > 1:
            first, last = self.unsaved[0].edit, self.unsaved[-1].edit
            edit = Edit(last.action, first.before, self.study)
            step = Step(last.action, edit)
            self.unsaved = [_Unsaved(edit, step)]
            self.save()

    def _step(self, kind: Literal["undo", "redo"], take_from: list[Step], add_to: list[Step]) -> None:
        with self.lock:
            if not take_from:
                return
            step = take_from[-1]
            before, after = self._studies_of(step)
            if kind == "undo":
                before, after = after, before
            add_to.append(take_from.pop())
            self.study = merged(before, after, self.study).mine
            self.unsaved.append(_Unsaved(Edit(step.name, before, after, kind), step))
            self.save()

    def _studies_of(self, step: Step) -> tuple[Study, Study]:
        """The study before a step, and after it."""
        if step.edit:
            return step.edit.before, step.edit.after
        assert self.id
        assert step.version
        before, after = (self.store.load(self.id, step.version - back, self.study) for back in (1, 0))
        return before.study, after.study


def _steps(versions: Iterable[Version]) -> tuple[list[Step], list[Step]]:
    """The steps that stand done, and those undone, after one person's versions."""
    done: dict[int | None, Step] = {}
    undone: dict[int | None, Step] = {}
    for version in versions:
        if version.kind == "edit":
            done[version.number], undone = Step(version.action, version=version.number), {}
        elif version.kind == "undo" and version.step in done:
            undone[version.step] = done.pop(version.step)
        elif version.kind == "redo" and version.step in undone:
            done[version.step] = undone.pop(version.step)
    return list(done.values())[-MOST_STEPS:], list(undone.values())
