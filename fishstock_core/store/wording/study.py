"""The wording of a whole study. A new field needs an entry here, or in a file that this one draws on."""

from fishstock_core.store.wording.count_tables import table_shape
from fishstock_core.store.wording.files import FILES, READING_RULES
from fishstock_core.store.wording.fishery import WHAT_IF
from fishstock_core.store.wording.shapes import Entries, Keyed, Part, Value
from fishstock_core.store.wording.values import (
    chosen,
    in_both_units,
    percent,
    quoted,
    several,
    spaced,
    with_unit,
)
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


_OVERRIDE = {
    "method": Value("Method", chosen(_METHODS)),
    "length_breaks": Value("Length breaks", several(_MM)),
    "by_area": Value("Split by area"),
    "by_sex": Value("Split by sex"),
    "by_group": Value("Split by the strata entered"),
    "reason": Value("Reason"),
}
_SURVEY = {
    "rules": Part("", READING_RULES),
    "year": Value("Year", str),
    "place": Value("Place"),
    "design": Value("The population is", spaced, "worked out"),
    "open_groups": Value("Groups", chosen({"group": "the strata entered"}), "as recommended"),
    "estimator": Value("Formula", str.capitalize),
    "growth_correction": Value(
        "Correct for growth", chosen({True: "always", False: "never"}), "where it matters"
    ),
    "straddlers": Value(
        "Place a recaptured fish by", chosen({"first": "its first length", "second": "its second length"})
    ),
    "areas_from": Value("Areas or periods", chosen({"river_km": "river kilometer"})),
    "area_cuts": Value("Boundaries of areas"),
    "area_merges": Value("Areas merged"),
    "override": Part("Own choice of estimate", _OVERRIDE),
    "composition_events": Value("Composition of fish from", chosen(_EVENTS)),
    "composition_weights": Value("Weight strata by", spaced),
    "count_each_capture": Value("Count each capture"),
    "fallback": Value("Tagged fish that dropped back", _loss),
    "handling_deaths": Value("Tagged fish that died", _loss),
}
_SETTINGS = {
    "estimate": Value(
        "Estimate of record",
        chosen(
            {"automatic": "as recommended", "agency": "always the agency's", "model": "always the model's"}
        ),
    ),
    "corrections": Value(
        "Correct for growth and tag loss",
        chosen({"automatic": "where it matters", "chosen": "only as chosen"}),
    ),
    "models": Value("Models", chosen({"current": "today's", "1.1": "as in version 1.1.0"})),
    "min_length": Value("Minimum length", _MM),
    "at_or_above": Value("Fish at or above this length", _MM),
    "alpha": Value("Significance level"),
    "level": Value("Confidence level", percent),
    "precision_objective": Value("Precision objective (±)", percent),
    "length_test": Value(
        "Test of lengths", chosen({"ks": "Kolmogorov-Smirnov", "anderson_darling": "Anderson-Darling"})
    ),
    "length_class_mm": Value("Width of a class", _MM),
    "size_categories": Keyed(lambda name: Value(f"Start of the size category {quoted(name)}", _MM)),
    "draws": Value("Resamples"),
    "seed": Value("Random seed", str),
    "bias_corrected": Value("Use the bias-corrected form"),
    "recruit_age": Value("Youngest age counted"),
    "full_recruitment_age": Value("Age of full recruitment"),
    "maturity_age": Value("Age at maturity, if no fish were examined"),
    "growth_through_origin": Value("Use the growth curve through the origin"),
    "movement_weighted": Value(
        "Weight recoveries", chosen({True: "by abundance where found", False: "equally"})
    ),
}
_SALMON = {
    "spawns_once": Value("Treat these fish as salmon", blank="as the species is"),
    "goal_low": Value("Escapement goal", with_unit("fish")),
    "goal_high": Value("Upper end of the goal", with_unit("fish")),
    "fecundity_intercept": Value("Fecundity regression, intercept"),
    "fecundity_slope": Value("Fecundity regression, slope", with_unit("eggs per mm")),
    "fecundity_variance": Value("Fecundity regression, mean square error"),
    "fecundity_slope_variance": Value("Fecundity regression, variance of the slope"),
    "fecundity_centre_mm": Value("Fecundity regression, mean length", _MM),
    "females_from": Value(
        "Share of females from",
        chosen({"sexed": "all fish that were sexed", "aged": "only fish that were also aged"}),
    ),
}
_LAKE = {
    "model": Value(
        "Model of the lake's yield", chosen({"area": "the lake area model", "lester": "Lester's model"})
    ),
    "area_ha": Value("Lake area", in_both_units("ha", "acres", 1 / 0.40468564224)),
    "mean_weight_kg": Value("Mean weight of fish removed", _KG),
    "mean_weight_se": Value("Standard error of the mean weight", _KG),
    "air_c": Value("Mean annual air temperature", in_both_units("°C", "°F", 1.8, 32)),
    "mean_depth_m": Value("Mean depth", _METERS),
    "max_depth_m": Value("Maximum depth", _METERS),
    "winf_kg": Value("Mean weight of heaviest tenth", _KG),
}
_DOCUMENTS = {
    "author": Value("Author"),
    "date": Value("Date of the documents"),
    "meeting": Value("Meeting"),
    "study_area": Value("Study area"),
    "objectives": Value("Objectives of the study"),
    "discussion": Value("Discussion"),
    "reviewer": Value("Reviewer"),
    "review_date": Value("Date of the review"),
    "review": Value("Reviewer's remarks"),
    "headings": Keyed(
        lambda name: Value(f"Staff comments' heading for {quoted(spaced(name))}", blank="the usual")
    ),
}
_PRINTED = {
    "label": Value("Label"),
    "result": Value("Shown beside", lambda name: quoted(spaced(name).replace("/", ", "))),
    "value": Value("Value"),
    "se": Value("SE"),
    "decimals": Value("Decimal places"),
    "note": Value("Note"),
}
_YEARLY = {"own": "its own survey", "joint": "the tags and ages of all years together"}
STUDY = Part(
    "",
    {
        "name": Value("Name of the study"),
        "water": Value("Water"),
        "species": Value("Species", lambda species: quoted(species.name)),
        "description": Value("Introduction"),
        "citation": Value("Citation"),
        **FILES,
        "tables": Keyed(table_shape, CountTable(rows=())),
        "settings": Part("", _SETTINGS),
        "yearly_estimates": Value("A year's abundance comes from", chosen(_YEARLY)),
        "surveys": Keyed(
            lambda name: Part(f"Survey {quoted(name)}" if name else "Survey", _SURVEY), Choices()
        ),
        "salmon": Part("", _SALMON),
        "lake": Part("", _LAKE),
        "what_if": Part("", WHAT_IF),
        "documents": Part("", _DOCUMENTS),
        "printed": Entries(
            "published figure",
            _PRINTED,
            lambda figure, _: f"Published figure {quoted(figure.label)}",
            in_title=("label", "result", "decimals"),
        ),
        "figure_numbers": Keyed(lambda key: Value(f"Published number of the figure {quoted(spaced(key))}")),
    },
)
