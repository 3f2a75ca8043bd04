"""Give a study's surveys the rates of fallback and handling deaths that a script or the command names."""

from collections.abc import Mapping

from fishstock_core.errors import InputError
from fishstock_core.memo import Memo
from fishstock_core.study.model import LossRate, Study, loss_rate
from fishstock_core.survey.surveys import Surveys

# A rate, or a rate and its SE.
Loss = float | tuple[float, float]


def checked_losses(losses: Mapping[str, Loss | None]) -> dict[str, LossRate | None]:
    """The rates that were given, by their names in `Choices`. A rate of 0 is None, which clears it."""
    return {name: _checked(name, loss) for name, loss in losses.items() if loss is not None}


def with_losses(study: Study, rates: Mapping[str, LossRate | None], memo: Memo) -> Study:
    """The study with these fields of `Choices` set for each survey. Refused if none can use them."""
    if not rates:
        return study
    surveys = Surveys(study, memo)
    can_use_them = any(survey.allows_for_lost_marks for survey in surveys.seasonal.values())
    # A study with no estimate at all is refused later, for its own reason.
    if any(rates.values()) and not can_use_them and not surveys.problems and not surveys.contents.questions:
        raise InputError(
            "Fallback and handling deaths can be allowed for only in a survey of two events.",
            remedy="Leave that option out.",
        )
    for name in surveys.all:
        study = study.with_choices(name, **rates)
    return study


def _checked(name: str, loss: Loss) -> LossRate | None:
    title = name.replace("_", " ").capitalize()
    try:
        return loss_rate(*map(float, loss if isinstance(loss, tuple | list) else (loss,)))
    except InputError as error:
        raise InputError(error.message.extended(before=f"{title}:")) from None
    except (TypeError, ValueError):
        raise InputError(
            f"{title} must be a rate, or a rate and its SE.", remedy="Give 0.15, say, or 0.15 and 0.03."
        ) from None
