"""The two kinds of solution that a two-event survey has: by a formula within strata, and by the model."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from fishstock_core.errors import InputError
from fishstock_core.estimate import Estimate
from fishstock_core.messages import Length, Phrase, reason
from fishstock_core.methods.two_event.bootstrap import Bootstrap, bootstrap_abundance
from fishstock_core.study.model import Override, Settings
from fishstock_core.survey.designs.two_event.model_estimate import Modelled
from fishstock_core.survey.fish import strata
from fishstock_core.survey.fish.preparation import Prepared
from fishstock_core.survey.fish.sampled_fish import Fish
from fishstock_core.survey.fish.strata import Part, Solution, Stratum

# The name that readers see. Code asks `TwoEvent.uses_model`.
MODEL = "Capture model"


@dataclass(frozen=True, eq=False, kw_only=True)
class FormulaSolution(Solution):
    """An estimate of the agency's kind. `formula` is the key in ESTIMATORS for strata without movement."""

    formula: str


class ModelSolution(Solution):
    """The capture model's estimate, as one stratum of all the fish."""


def formula_solution(formula: str, estimated: Iterable[Stratum]) -> FormulaSolution:
    return FormulaSolution(formula.capitalize(), tuple(estimated), formula=formula)


def model_solution(model: Modelled) -> ModelSolution:
    return ModelSolution(
        MODEL, (Stratum(Part(model.fish), model.abundance.cautioned(*model.doubts_about_priors)),)
    )


def split_as_chosen(fish: Fish, choice: Override, formula: str, movement_known: bool) -> FormulaSolution:
    """The estimate from the splits that the user ticked and no others, by the formula or by Darroch's."""
    parts = _chosen_parts(fish, choice)
    if choice.method != "darroch":
        return formula_solution(formula, (strata.petersen_stratum(part, formula) for part in parts))
    if not movement_known:
        raise InputError("The Darroch estimate needs a mixing table.")
    return formula_solution(formula, (strata.darroch_stratum(part) for part in parts))


def _chosen_parts(fish: Fish, choice: Override) -> list[Part]:
    # Darroch's estimate allows for areas itself.
    by_area = choice.by_area and choice.method != "darroch"
    parts = [Part(fish)]
    for split, is_ticked in (("group", choice.by_group), ("area", by_area), ("sex", choice.by_sex)):
        if is_ticked:
            parts = [piece for part in parts for piece in strata.by_label(part, split)]
    if choice.length_breaks:
        parts = [piece for part in parts for piece in strata.by_length(part, choice.length_breaks)]
    return parts


def corrected_for_tag_loss(solution: Solution, still_marked: Estimate) -> Solution:
    """Each stratum multiplied by the share of marked fish that kept a tag. The caller adds its error."""
    lowered = tuple(
        replace(stratum, estimate=stratum.estimate.scaled(still_marked.value)) for stratum in solution.strata
    )
    why = reason(
        f"Double-tagged fish show that {1 - still_marked.value:.1%} of marked fish had lost every tag, so "
        "the estimate is lowered by that share, and its interval widened."
    )
    return replace(solution, strata=lowered, reasons=(why.text, *solution.reasons))


def noting_growth(solution: Solution, prepared: Prepared) -> Solution:
    """The solution, with a first reason that says that its lengths were corrected for growth."""
    finding = Phrase("Second-event lengths are corrected for growth since the first event")
    if prepared.cut:
        finding += Phrase(", and those then under ", Length(prepared.cut), " are left out")
    return replace(solution, reasons=(reason(finding + ".").text, *solution.reasons))


def resampled(solution: Solution, settings: Settings) -> Bootstrap:
    """The bootstrap of a solution's total, with its strata held as they are."""
    if not isinstance(solution, FormulaSolution):
        raise InputError("The bootstrap is for the agency's estimates, not for the capture model's.")
    if any(stratum.part.fish.counts.recaptured == 0 for stratum in solution.strata):
        raise InputError("With no recaptures to resample, a bootstrap would look certain when it is not.")
    blocks = [stratum.block for stratum in solution.strata]
    if any((recaptures.sum(axis=1) > marked).any() for marked, _, recaptures in blocks):
        raise InputError("An area has more recaptures than marked fish, so there is no bootstrap.")
    return bootstrap_abundance(blocks, solution.formula, settings.draws, settings.seed)
