"""The switches that keep an older study on the methods of the version that saved it, resolved in one place.

Five saved fields hold them: `estimate`, `corrections` and `models` in the settings, `yearly_estimates`, and
each source's `unasked`. `migrations.py` sets them, and the user may set all but the last. Other code asks
`Switches` what to do, and never reads those fields.
"""

from dataclasses import dataclass
from typing import Literal

from fishstock_core.study.model import Study


@dataclass(frozen=True)
class Switches:
    """What the methods may do in one study. The defaults are those of a new study.

    `pinned_estimate` holds closed surveys to the agency's tests or to the models; None lets the data choose.
    With `corrects_automatically`, growth and tag loss are corrected for wherever the fish show them.
    With `joins_years`, the years' tags and ages are taken together first, as in a Jolly-Seber study.
    With `earlier_models`, each model and the choice between estimates are those of version 1.1.0.
    `unasked_files` were read before there were questions, and keep the reading that they had.
    """

    pinned_estimate: Literal["agency", "model"] | None = None
    corrects_automatically: bool = True
    joins_years: bool = False
    earlier_models: bool = False
    unasked_files: frozenset[str] = frozenset()


def switches_of(study: Study) -> Switches:
    estimate = study.settings.estimate
    return Switches(
        pinned_estimate=None if estimate == "automatic" else estimate,
        corrects_automatically=study.settings.corrections == "automatic",
        joins_years=study.yearly_estimates == "joint",
        earlier_models=study.settings.models == "1.1",
        unasked_files=frozenset(source.name for source in study.sources if source.unasked),
    )
