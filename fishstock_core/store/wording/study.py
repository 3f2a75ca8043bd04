"""The wording of a whole study. A new field needs an entry here, or in a file that this one draws on."""

from fishstock_core.messages import about
from fishstock_core.store.wording.count_tables import table_shape
from fishstock_core.store.wording.files import FILES, READING_RULES
from fishstock_core.store.wording.fishery import WHAT_IF
from fishstock_core.store.wording.shapes import Entries, Fields, Keyed, Whole
from fishstock_core.store.wording.values import (
    chosen,
    in_both_units,
    percent,
    quoted,
    several,
    spaced,
    with_unit,
)
from fishstock_core.study.kept_headline import MovedHeadline
from fishstock_core.study.model import Choices, CountTable, LossRate

_MM = with_unit("mm")
_KG = in_both_units("kg", "lb", 1 / 0.45359237)
_METERS = in_both_units("m", "ft", 1 / 0.3048)
_METHODS = {
    "strata": "the strata listed",
    "darroch": "Darroch",
    "length_model": "the length model",
    "M0": "model M0",
    "Mt": "model Mt",
    "Mb": "model Mb",
    "Mh": "model Mh (jackknife)",
    "schnabel": "Schnabel",
    "schumacher_eschmeyer": "Schumacher-Eschmeyer",
    "by_tests": "as the tests decide",
    "average": "the average of closed models",
    "chao": "Chao's lower bound",
    "logit_normal": "logit-normal",
    "mixture": "two-point mixture",
    "carle_strub": "Carle-Strub",
    "zippin": "Zippin",
    "leslie": "Leslie",
    "delury": "DeLury",
}
_EVENTS = {
    "by_case": "as recommended",
    "first": "the first event",
    "second": "the second event",
    "both": "both events",
}


def _loss(loss: LossRate) -> str:
    return f"{percent(loss.rate)} (SE {percent(loss.se)})" if loss.se else percent(loss.rate)


def _move(move: MovedHeadline) -> str:
    old, new = (
        "no estimate" if kept.value is None else f"{about(kept.value)} fish" for kept in (move.old, move.new)
    )
    return f"{new} (it was {old})"


_OVERRIDE = {
    "method": Whole("Method", chosen(_METHODS)),
    "length_breaks": Whole("Length breaks", several(_MM)),
    "by_area": Whole("Split by area"),
    "by_sex": Whole("Split by sex"),
    "by_group": Whole("Split by the strata entered"),
    "reason": Whole("Reason"),
}
_SURVEY = {
    "rules": Fields("", READING_RULES),
    "year": Whole("Year", str),
    "place": Whole("Place"),
    "design": Whole("The population is", spaced, "worked out"),
    "open_groups": Whole("Groups", chosen({"group": "the strata entered"}), "as recommended"),
    "estimator": Whole("Formula", str.capitalize),
    "growth_correction": Whole(
        "Correct for growth", chosen({True: "always", False: "never"}), "where it matters"
    ),
    "straddlers": Whole(
        "Place a recaptured fish by", chosen({"first": "its first length", "second": "its second length"})
    ),
    "areas_from": Whole("Areas or periods", chosen({"river_km": "river kilometer"})),
    "area_cuts": Whole("Boundaries of areas"),
    "area_merges": Whole("Areas merged"),
    "override": Fields("Own choice of estimate", _OVERRIDE),
    "composition_events": Whole("Composition of fish from", chosen(_EVENTS)),
    "composition_weights": Whole("Weight strata by", spaced),
    "count_each_capture": Whole("Count each capture"),
    "fallback": Whole("Tagged fish that dropped back", _loss),
    "handling_deaths": Whole("Tagged fish that died", _loss),
}
_SETTINGS = {
    "estimate": Whole(
        "Estimate of record",
        chosen(
            {"automatic": "as recommended", "agency": "always the agency's", "model": "always the model's"}
        ),
    ),
    "corrections": Whole(
        "Correct for growth and tag loss",
        chosen({"automatic": "where it matters", "chosen": "only as chosen"}),
    ),
    "models": Whole("Models", chosen({"current": "today's", "1.1": "as in version 1.1.0"})),
    "min_length": Whole("Minimum length", _MM),
    "at_or_above": Whole("Fish at or above this length", _MM),
    "alpha": Whole("Significance level"),
    "level": Whole("Confidence level", percent),
    "precision_objective": Whole("Precision objective (±)", percent),
    "length_test": Whole(
        "Test of lengths", chosen({"ks": "Kolmogorov-Smirnov", "anderson_darling": "Anderson-Darling"})
    ),
    "length_class_mm": Whole("Width of a class", _MM),
    "size_categories": Keyed(lambda name: Whole(f"Start of the size category {quoted(name)}", _MM)),
    "draws": Whole("Resamples"),
    "seed": Whole("Random seed", str),
    "bias_corrected": Whole("Use the bias-corrected form"),
    "recruit_age": Whole("Youngest age counted"),
    "full_recruitment_age": Whole("Age of full recruitment"),
    "maturity_age": Whole("Age at maturity, if no fish were examined"),
    "growth_through_origin": Whole("Use the growth curve through the origin"),
    "movement_weighted": Whole(
        "Weight recoveries", chosen({True: "by abundance where found", False: "equally"})
    ),
}
_SALMON = {
    "spawns_once": Whole("Treat these fish as salmon", blank="as the species is"),
    "goal_low": Whole("Escapement goal", with_unit("fish")),
    "goal_high": Whole("Upper end of the goal", with_unit("fish")),
    "fecundity_intercept": Whole("Fecundity regression, intercept"),
    "fecundity_slope": Whole("Fecundity regression, slope", with_unit("eggs per mm")),
    "fecundity_variance": Whole("Fecundity regression, mean square error"),
    "fecundity_slope_variance": Whole("Fecundity regression, variance of the slope"),
    "fecundity_centre_mm": Whole("Fecundity regression, mean length", _MM),
    "females_from": Whole(
        "Share of females from",
        chosen({"sexed": "all fish that were sexed", "aged": "only fish that were also aged"}),
    ),
}
_LAKE = {
    "model": Whole(
        "Model of the lake's yield", chosen({"area": "the lake area model", "lester": "Lester's model"})
    ),
    "area_ha": Whole("Lake area", in_both_units("ha", "acres", 1 / 0.40468564224)),
    "mean_weight_kg": Whole("Mean weight of fish removed", _KG),
    "mean_weight_se": Whole("Standard error of the mean weight", _KG),
    "air_c": Whole("Mean annual air temperature", in_both_units("°C", "°F", 1.8, 32)),
    "mean_depth_m": Whole("Mean depth", _METERS),
    "max_depth_m": Whole("Maximum depth", _METERS),
    "winf_kg": Whole("Mean weight of heaviest tenth", _KG),
}
_DOCUMENTS = {
    "author": Whole("Author"),
    "date": Whole("Date of the documents"),
    "meeting": Whole("Meeting"),
    "study_area": Whole("Study area"),
    "objectives": Whole("Objectives of the study"),
    "discussion": Whole("Discussion"),
    "reviewer": Whole("Reviewer"),
    "review_date": Whole("Date of the review"),
    "review": Whole("Reviewer's remarks"),
    "headings": Keyed(
        lambda name: Whole(f"Staff comments' heading for {quoted(spaced(name))}", blank="the usual")
    ),
}
_PRINTED = {
    "label": Whole("Label"),
    "result": Whole("Shown beside", lambda name: quoted(spaced(name).replace("/", ", "))),
    "value": Whole("Value"),
    "se": Whole("SE"),
    "decimals": Whole("Decimal places"),
    "note": Whole("Note"),
}
_YEARLY = {"own": "its own survey", "joint": "the tags and ages of all years together"}
STUDY = Fields(
    "",
    {
        "name": Whole("Name of the study"),
        "water": Whole("Water"),
        "species": Whole("Species", lambda species: quoted(species.name)),
        "description": Whole("Introduction"),
        "citation": Whole("Citation"),
        **FILES,
        "tables": Keyed(table_shape, CountTable(rows=())),
        "settings": Fields("", _SETTINGS),
        "yearly_estimates": Whole("A year's abundance comes from", chosen(_YEARLY)),
        "surveys": Keyed(
            lambda name: Fields(f"Survey {quoted(name)}" if name else "Survey", _SURVEY), Choices()
        ),
        "salmon": Fields("", _SALMON),
        "lake": Fields("", _LAKE),
        "what_if": Fields("", WHAT_IF),
        "documents": Fields("", _DOCUMENTS),
        "printed": Entries(
            "published figure",
            _PRINTED,
            lambda figure, _: f"Published figure {quoted(figure.label)}",
            in_title=("label", "result", "decimals"),
        ),
        "moved_headlines": Whole("Estimate moved by a release, and not yet accepted", several(_move)),
        "figure_numbers": Keyed(lambda key: Whole(f"Published number of the figure {quoted(spaced(key))}")),
    },
)
