"""Save a study with its headline, and on opening it see whether today's methods give the same."""

import logging
import math

from fishstock_core.errors import InputError
from fishstock_core.memo import Memo
from fishstock_core.stock.headlines import headline
from fishstock_core.study import archive
from fishstock_core.study.kept_headline import KeptHeadline, MovedHeadline
from fishstock_core.study.model import Study, changed
from fishstock_core.survey.surveys import Surveys
from fishstock_core.version import __version__


def headline_to_keep(surveys: Surveys) -> KeptHeadline | None:
    """Today's headline. None after a fault of our own, which must not stop a study's saving or opening."""
    try:
        leading = headline(surveys)
    except InputError:
        leading = None
    except Exception:
        logging.getLogger("fishstock").exception("A headline could not be worked out")
        return None
    if leading is None:
        return KeptHeadline(software=__version__)
    estimate, level = leading.estimate, surveys.saved.settings.level
    value, low, high = (
        float(number) if math.isfinite(number) else None
        for number in (estimate.value, *estimate.interval(level))
    )
    return KeptHeadline(
        software=__version__,
        value=value,
        low=low,
        high=high,
        year=leading.year,
        level=level,
        lower_bound_only=estimate.is_bound,
    )


def with_move_noted(study: Study, old: KeptHeadline | None, new: KeptHeadline | None) -> Study:
    """The study under a caution, if the same inputs gave an `old` headline and give another today."""
    if old is None or new is None or old.agrees_with(new):
        return study
    if any(move.old == old and move.new.agrees_with(new) for move in study.moved_headlines):
        return study
    return changed(study, moved_headlines=(*study.moved_headlines, MovedHeadline(old=old, new=new)))


def saved_with_headline(study: Study, memo: Memo | None = None) -> bytes:
    """The bytes of the study's .fishstock file, which holds today's headline too."""
    return archive.save_study(study, headline_to_keep(Surveys(study, memo)))


def opened_and_checked(name: str, data: bytes, memo: Memo) -> Study:
    """The study in a .fishstock file, with its kept headline checked before anything can change it."""
    study = archive.open_study(name, data, memo.grids)
    kept = archive.headline_in(name, data)
    return with_move_noted(study, kept, headline_to_keep(Surveys(study, memo))) if kept else study
