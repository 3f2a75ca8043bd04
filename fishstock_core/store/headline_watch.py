"""Note the headline of each saved version of an open study, and see whether a release has moved the last."""

from contextlib import suppress
from dataclasses import dataclass, field

from fishstock_core.errors import InputError
from fishstock_core.memo import Memo
from fishstock_core.stock.keeping_headlines import headline_to_keep, with_move_noted
from fishstock_core.store.draft import Draft
from fishstock_core.store.people import Role
from fishstock_core.store.studies import Edit
from fishstock_core.store.versions import Versions
from fishstock_core.study.kept_headline import KeptHeadline
from fishstock_core.survey.surveys import Surveys

_ACTION = "find that this release of Fishstock gives another estimate"


@dataclass
class HeadlineWatch:
    """It watches one `draft`, whose results are in `memo`. `today` is what each version gives now."""

    draft: Draft
    memo: Memo
    today: dict[int, KeptHeadline | None] = field(default_factory=dict)

    def keep_up(self, surveys: Surveys) -> None:
        """Check and note the saved version, given its `surveys`. What the store refuses is tried again."""
        draft = self.draft
        with draft.lock:
            study_id, saved = draft.id, draft.saved
            if not (study_id and saved and draft.is_saved and surveys.saved is draft.study):
                return
        with suppress(InputError):
            if saved.version not in self.today:
                self.today[saved.version] = headline_to_keep(surveys)
            with draft.store.acting_as(Role.READER) as database:
                noted = Versions(database, study_id).last_with_headline(saved.version)
            if noted and noted.headline:
                kept = KeptHeadline.model_validate(noted.headline)
                today = self._today(study_id, noted.number)
                # Noting a headline would hide the move, so that waits until its caution has been saved.
                if today is None or self._raises_caution(study_id, kept, today):
                    return
            is_noted = noted and noted.number == saved.version
            if not is_noted and (headline := self.today[saved.version]):
                draft.store.keep_headline(study_id, saved.version, headline.model_dump())

    def _today(self, study_id: str, version: int) -> KeptHeadline | None:
        """An earlier version is assessed as it was, so that no edit since can pass for a change of method."""
        if version not in self.today:
            study = self.draft.store.load(study_id, version, like=self.draft.study).study
            self.today[version] = headline_to_keep(Surveys(study, Memo(self.memo)))
        return self.today[version]

    def _raises_caution(self, study_id: str, kept: KeptHeadline, today: KeptHeadline) -> bool:
        """Put the study under a caution if it needs a new one, and save that if this person may."""
        draft = self.draft
        with draft.lock:
            if not (draft.saved and draft.is_saved):
                return True
            before = draft.saved.study
            cautioned = with_move_noted(before, kept, today)
            if cautioned is before:
                return False
            if draft.study != cautioned:
                draft.study = cautioned
            draft.saved = draft.store.change(study_id, Edit(_ACTION, before, cautioned, "note"), draft.saved)
            draft.study = draft.saved.study
            return True
