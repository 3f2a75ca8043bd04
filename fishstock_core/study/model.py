"""A study: everything the user has supplied and decided. Saved as described in docs/study-format.md."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import Field, ValidationError, model_validator

from fishstock_core import limits
from fishstock_core.errors import InputError
from fishstock_core.messages import Message, uncapitalised
from fishstock_core.records.inputs import Correction, Frozen, Name, Reading, Rules
from fishstock_core.records.recipe.model import Recipe
from fishstock_core.records.source import Source
from fishstock_core.records.tables.count_tables import Row, check_length, check_rows
from fishstock_core.records.tables.table_specs import TABLES
from fishstock_core.study.kept_headline import MovedHeadline
from fishstock_core.study.species import Species

Part = TypeVar("Part", bound=Frozen)
LongText = Annotated[str, Field(max_length=5000)]
Share = Annotated[float, Field(ge=0, le=1)]
Amount = Annotated[float, Field(ge=0, le=limits.COUNT)]
PositiveLength = Annotated[float, Field(gt=0, le=5000)]
Age = Annotated[int, Field(ge=0, le=100)]
Year = Annotated[int, Field(ge=1800, le=2200)]
MonthAndDay = tuple[Annotated[int, Field(ge=1, le=12)], Annotated[int, Field(ge=1, le=31)]]
Draws = Annotated[int, Field(ge=100, le=limits.DRAWS)]
# The share of released fish that each gear is taken to kill, until the user says otherwise.
RELEASE_DEATHS = {"bait": 0.15, "bait_single_hook": 0.12, "no_bait": 0.05, "single_hook": 0.04}
Gear = Literal["bait", "bait_single_hook", "no_bait", "single_hook"]
Bag = Annotated[int, Field(ge=0, le=100)]
FewFish = Annotated[int, Field(ge=1, le=99)]
LengthOrNone = Annotated[float, Field(ge=0, le=5000)]


def changed(part: Part, **changes: Any) -> Part:
    """A copy with some fields replaced, checked like any other input."""
    try:
        return type(part)(**{name: getattr(part, name) for name in type(part).model_fields} | changes)
    except ValidationError as error:
        raise InputError(explain(error)) from None


def explain(error: ValidationError) -> Message:
    """The refusal for the first field that failed. One that a validator raised is passed on as it is."""
    failure = error.errors()[0]
    cause = failure.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return cause.message
    if isinstance(cause, ValueError):
        return Message("refusal", str(cause))
    field_path = ", ".join(str(step) for step in failure["loc"]).replace("_", " ")
    return Message(
        "refusal", f"The value for '{field_path}' cannot be used: " + uncapitalised(failure["msg"]) + "."
    )


class CountTable(Frozen):
    """Counts held in the study itself. `reconstructed` ones were worked back from a report's figures."""

    rows: tuple[Row, ...]
    note: LongText = ""
    reconstructed: bool = False


class Override(Frozen):
    """The user's own choice of estimate.

    With `method` "strata" nothing is split but what is listed. With "by_tests" the length breaks are the
    user's and the tests decide the rest.
    """

    method: Literal[
        "strata",
        "darroch",
        "length_model",
        "M0",
        "Mt",
        "Mb",
        "Mh",
        "schnabel",
        "schumacher_eschmeyer",
        "by_tests",
        "average",
        "chao",
        "logit_normal",
        "mixture",
        "carle_strub",
        "zippin",
        "leslie",
        "delury",
    ]
    length_breaks: Annotated[tuple[PositiveLength, ...], Field(max_length=limits.STRATA)] = ()
    by_area: bool = False
    by_sex: bool = False
    by_group: bool = False
    reason: LongText = ""


class LossRate(Frozen):
    """The share of marked fish that were lost in some way after release, and its standard error."""

    rate: Annotated[float, Field(ge=0, lt=1)]
    se: Annotated[float, Field(ge=0, lt=0.5)] = 0.0


def loss_rate(rate: float, se: float = 0.0) -> LossRate | None:
    """The rate with its SE, or None for a rate of 0. Refused in plain words unless both are shares."""
    if rate == 1:
        raise InputError(
            "A rate of 1 would leave no marked fish.", remedy="Give a share under 1, such as 0.01 for 1%."
        )
    for name, figure, limit in (("A rate", rate, 1), ("An SE", se, 0.5)):
        if not 0 <= figure < limit:
            percent = figure if limit <= figure < 100 * limit else 15
            raise InputError(
                f"{name} of {figure:g} cannot be used: it must be a share from 0 to under {limit:g}.",
                remedy=f"Write {percent:g}% as {percent / 100:g}.",
            )
    if se and not rate:
        raise InputError("A rate of 0 can have no SE.", remedy="Give the rate first, and then its SE.")
    return LossRate(rate=rate, se=se) if rate else None


class Choices(Frozen):
    """The decisions about one survey. With no `growth_correction`, the study's settings decide."""

    rules: Rules = Rules()
    year: Year | None = None
    place: Name = ""
    design: Literal["closed", "open"] | None = None
    open_groups: Literal["none", "group", "area", "sex", "size"] | None = None
    estimator: Literal["chapman", "bailey"] = "chapman"
    growth_correction: bool | None = None
    straddlers: Literal["first", "second"] = "first"
    areas_from: Literal["area", "river_km", "latitude", "longitude", "week", "none"] = "area"
    area_cuts: Annotated[tuple[float, ...], Field(max_length=limits.STRATA - 1)] = ()
    area_merges: dict[str, Name] = Field(default_factory=dict)
    override: Override | None = None
    composition_events: Literal["by_case", "first", "second", "both"] = "by_case"
    composition_weights: Literal["abundance", "capture_probability"] = "abundance"
    count_each_capture: bool = False
    fallback: LossRate | None = None
    handling_deaths: LossRate | None = None


class Settings(Frozen):
    """Choices that hold for the whole study.

    `estimate` pins closed surveys to the agency's tests or to the models. With `corrections`
    "automatic", growth and tag loss are corrected for wherever the fish show that they matter.
    With `models` "1.1", the models are as version 1.1.0 had them, which keeps that version's numbers.
    """

    estimate: Literal["automatic", "agency", "model"] = "automatic"
    corrections: Literal["automatic", "chosen"] = "automatic"
    models: Literal["current", "1.1"] = "current"
    min_length: PositiveLength | None = None
    at_or_above: PositiveLength | None = None
    alpha: Annotated[float, Field(ge=0.001, le=0.3)] = 0.05
    level: Annotated[float, Field(ge=0.5, le=0.999)] = 0.95
    precision_objective: Annotated[float, Field(ge=0.01, le=0.99)] = 0.25
    length_test: Literal["ks", "anderson_darling"] = "ks"
    length_class_mm: Annotated[int, Field(ge=1, le=500)] = 10
    size_categories: dict[Name, PositiveLength] = Field(default_factory=dict)
    draws: Draws = 1000
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 1
    bias_corrected: bool = False
    recruit_age: Age | None = None
    full_recruitment_age: Age | None = None
    maturity_age: Age | None = None
    growth_through_origin: bool = False
    movement_weighted: bool = True


class Salmon(Frozen):
    """An escapement goal, and a fecundity regression: eggs = intercept + slope × length in mm."""

    spawns_once: bool | None = None
    goal_low: Amount | None = None
    goal_high: Amount | None = None
    fecundity_intercept: Annotated[float, Field(ge=-1e7, le=1e7)] | None = None
    fecundity_slope: Amount | None = None
    fecundity_variance: Amount = 0.0
    fecundity_slope_variance: Amount = 0.0
    fecundity_centre_mm: Amount = 0.0
    females_from: Literal["sexed", "aged"] = "sexed"


class LocalRule(Frozen):
    """A rule for a part of the fishing: catch and release, a closure, or "limits" of its own.

    A limit left blank is the general one, and a length of 0 lifts it.
    """

    rule: Literal["release", "closed", "limits"] = "release"
    bag_limit: Bag | None = None
    min_length: LengthOrNone | None = None
    max_length: LengthOrNone | None = None
    one_over: LengthOrNone | None = None
    gear: Gear | None = None

    @model_validator(mode="before")
    @classmethod
    def _limits_name_the_rule(cls, fields: Any) -> Any:
        """Where a limit is given with no rule, the rule is "limits"."""
        if isinstance(fields, dict) and any(fields.get(name) is not None for name in LocalRule.model_fields):
            return {"rule": "limits"} | fields
        return fields


class Season(LocalRule):
    """A rule from `start` through `end`. It may span the new year."""

    start: MonthAndDay = (4, 1)
    end: MonthAndDay = (5, 31)


class SpecialRule(LocalRule):
    """A rule for the reach, days or anglers that it `applies_to`, with their `share` of the effort."""

    applies_to: Name = ""
    share: Annotated[float, Field(gt=0, le=1)] | None = None


class Regulation(Frozen):
    """A set of fishing rules: those in force, or a proposal.

    Lengths are in inches of total length or mm of fork length. Shares are of the year's effort.
    With no `name`, one is made from the rules. A proposal with no `bag_limit` keeps the current one.
    `citation` is the regulation that it would change. `position` and `cost` are the department's own words.
    `from_year` is the first year in force of rules that are not a proposal. docs/rules.md has every rule.
    A proposal follows an edit to a current rule that it shares, unless it `holds_to` that field: one in which
    it differed until the current rules came to equal it.
    """

    name: Name = ""
    number: Name = ""
    proposer: Name = ""
    citation: Name = ""
    position: LongText = ""
    cost: LongText = ""
    from_year: Year | None = None
    holds_to: Annotated[tuple[Name, ...], Field(max_length=60)] = ()
    bag_limit: Bag | None = None
    unit: Literal["in", "mm"] = "in"
    min_length: PositiveLength | None = None
    max_length: PositiveLength | None = None
    slot_low: PositiveLength | None = None
    slot_high: PositiveLength | None = None
    one_over: PositiveLength | None = None
    over_limit: FewFish = 1
    small_under: PositiveLength | None = None
    small_bag: Annotated[int, Field(ge=1, le=100)] | None = None
    possession_limit: FewFish | None = None
    annual_limit: FewFish | None = None
    annual_from: PositiveLength | None = None
    combined_limit: FewFish | None = None
    combined_with: Name = ""
    trigger_above: Annotated[int, Field(ge=1, le=limits.COUNT)] | None = None
    trigger_bag: Annotated[int, Field(ge=0, le=99)] | None = None
    trigger_years: Annotated[int, Field(ge=1, le=10)] = 1
    trigger_counts: Literal["harvest", "deaths"] = "harvest"
    trigger_fishery: Name = ""
    seasons: Annotated[tuple[Season, ...], Field(max_length=4)] = ()
    special_rules: Annotated[tuple[SpecialRule, ...], Field(max_length=4)] = ()
    catch_and_release: Share = 0.0
    closed: Share = 0.0
    gear: Gear | None = None
    in_words: Name = ""
    direction: Literal["tightens", "loosens", "either"] = "either"
    release_mortality: Share = 0.05
    catch_rate_change: Annotated[float, Field(ge=-1, le=3)] = 0.0
    effort_change: Annotated[float, Field(ge=-1, le=3)] = 0.0
    opened_effort: Annotated[float, Field(ge=0, le=10)] | None = None
    noncompliance: Share = 0.0

    @model_validator(mode="before")
    @classmethod
    def _deaths_follow_gear(cls, fields: Any) -> Any:
        """Where a gear is given with no release mortality, take the usual one for that gear."""
        gear = fields.get("gear") if isinstance(fields, dict) else None
        if isinstance(gear, str) and gear in RELEASE_DEATHS:
            return {"release_mortality": RELEASE_DEATHS[gear]} | fields
        return fields


def usual_release_deaths(species: Species | None, gear: str | None) -> float:
    """The share of released fish taken to die until the user says: the species' own, or else the gear's."""
    if species and species.release_mortality:
        return species.release_mortality.value
    return RELEASE_DEATHS.get(gear or "", Regulation().release_mortality)


class Objective(Frozen):
    """At least `number` fish of a kind, or a cap on fishing deaths, with the `chance` wanted.

    The cap is a `ceiling` on their share of the stock ("exploitation"), a `number` a year ("deaths"), or the
    lake's "yield". With neither figure set, it only says what to count.
    `length_in`, a total length, overrides `length_mm`.
    """

    measure: Literal["mature", "length", "age", "exploitation", "deaths", "yield"] = "length"
    number: Amount | None = None
    length_in: PositiveLength | None = None
    length_mm: PositiveLength | None = None
    age: Age = 5
    ceiling: Share | None = None
    chance: Annotated[float, Field(ge=0.05, le=0.99)] = 0.8


class WhatIf(Frozen):
    """The regulations to compare, the objectives that judge them, and how to project the stock.

    `entered` holds the user's own values for model inputs, by the names in docs/study-format.md.
    `past_rules` came before the `status_quo`, oldest first. `first_year` is the first in which proposals
    would apply; with none, it is the latest survey's.
    """

    status_quo: Regulation = Regulation()
    past_rules: Annotated[tuple[Regulation, ...], Field(max_length=limits.PAST_RULES)] = ()
    first_year: Year | None = None
    proposals: Annotated[tuple[Regulation, ...], Field(max_length=limits.PROPOSALS)] = ()
    objectives: Annotated[tuple[Objective, ...], Field(max_length=limits.OBJECTIVES)] = ()
    effort_by_month: Annotated[tuple[Amount, ...], Field(max_length=12)] = ()
    years: Annotated[int, Field(ge=1, le=30)] = 10
    draws: Annotated[int, Field(ge=100, le=5000)] = 600
    recruitment: Literal["resampled", "low", "high", "typed"] = "resampled"
    recruit_forecasts: Annotated[tuple[Amount, ...], Field(max_length=30)] = ()
    steepness: Annotated[float, Field(ge=0.21, le=1)] | None = None
    entered: dict[str, float] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _rules_in_order(self) -> Self:
        for row, (earlier, later) in enumerate(pairwise(self.all_rules), 2):
            if later.from_year is None:
                raise InputError(f"Row {row} of the rules has no first year.", remedy="Say when they began.")
            if later.from_year == earlier.from_year:
                finding = f"Rows {row - 1} and {row} of the rules are both from {later.from_year}."
                raise InputError(finding, remedy="Give one set of rules for a year.")
            if later.from_year < (earlier.from_year or 0):
                finding = f"Row {row} of the rules is from {later.from_year}, before the row above it."
                raise InputError(finding, remedy="Put the oldest rules first.")
        if self.first_year and self.first_year < (self.status_quo.from_year or 0):
            finding = f"The proposals' first year, {self.first_year}, is before that of the current rules."
            raise InputError(finding, remedy="Correct one of them.")
        return self

    @property
    def all_rules(self) -> tuple[Regulation, ...]:
        """The rules that have been in force, oldest first. The last are the current ones."""
        return (*self.past_rules, self.status_quo)

    def for_species(self, old: Species | None, new: Species | None) -> "WhatIf":
        """The plan with a new species' release mortality, in all rules whose own the user has not set."""
        current = self.status_quo
        before, after = (usual_release_deaths(species, current.gear) for species in (old, new))
        if current.release_mortality != before or not any(
            species and species.release_mortality for species in (old, new)
        ):
            return self

        def in_force(rules: Regulation) -> Regulation:
            is_usual = rules.release_mortality in (before, usual_release_deaths(old, rules.gear))
            return (
                changed(rules, release_mortality=usual_release_deaths(new, rules.gear)) if is_usual else rules
            )

        proposals = [
            changed(rules, release_mortality=after) if rules.release_mortality == before else rules
            for rules in self.proposals
        ]
        *past_rules, current = map(in_force, self.all_rules)
        return changed(self, past_rules=past_rules, status_quo=current, proposals=proposals)

    def rules_in(self, year: int) -> Regulation | None:
        """The rules in force in a year; None if it is before the first that are known."""
        return next((rules for rules in reversed(self.all_rules) if (rules.from_year or 0) <= year), None)


class Lake(Frozen):
    """What the models of lake trout yield need. `mean_weight_kg` is of the fish removed."""

    model: Literal["area", "lester"] = "area"
    area_ha: Annotated[float, Field(gt=0, le=1e7)] | None = None
    mean_weight_kg: Annotated[float, Field(gt=0, le=50)] | None = None
    mean_weight_se: Annotated[float, Field(ge=0, le=50)] | None = None
    air_c: Annotated[float, Field(ge=-25, le=25)] | None = None
    mean_depth_m: Annotated[float, Field(gt=0, le=2000)] | None = None
    max_depth_m: Annotated[float, Field(gt=0, le=2000)] | None = None
    winf_kg: Annotated[float, Field(gt=0, le=100)] | None = None

    @property
    def is_described(self) -> bool:
        """Whether any figure has been given, though the model may need more."""
        return bool(self.model_dump(exclude={"model"}, exclude_none=True))


class Documents(Frozen):
    """The user's own words for the report and the Board pack. `headings` replace those of staff comments."""

    author: Name = ""
    date: Name = ""
    meeting: Name = ""
    study_area: LongText = ""
    objectives: LongText = ""
    discussion: LongText = ""
    reviewer: Name = ""
    review_date: Name = ""
    review: LongText = ""
    headings: Annotated[dict[Name, Name], Field(max_length=20)] = Field(default_factory=dict)


class Printed(Frozen):
    """A published figure to show beside ours. `result` names ours, as listed in docs/study-format.md."""

    label: Name
    result: Name
    value: float
    se: Amount | None = None
    decimals: Annotated[int, Field(ge=0, le=6)] = 0
    note: LongText = ""


class SetAside(Frozen):
    """The corrections, readings and stated recipe of a file that was removed, kept in case it returns."""

    sha256: Name
    corrections: tuple[Correction, ...] = ()
    readings: dict[str, Reading] = Field(default_factory=dict)
    recipe: Recipe | None = None


class Answer(Frozen):
    """A question as it was put and answered, and the `sheets` and `rules` that the answer changed."""

    key: Name
    file: Name
    question: LongText
    option: Name
    meaning: LongText
    sheets: tuple[tuple[Name, Name], ...] = ()
    rules: tuple[Literal[*Rules.model_fields], ...] = ()  # type: ignore[valid-type]


class Study(Frozen):
    """One stock, a species in a water, over the years.

    With `yearly_estimates` "own", a year's abundance is its own survey's, whatever other years are added.
    With "joint", the years' tags and ages are taken together first, as they are in a Jolly-Seber study.
    `figure_numbers` maps a figure's key to its number in a published report. `files_of_1_1` are those
    that it had when version 1.1.0 saved it, until someone accepts or declines today's models for them.
    `moved_headlines` are the changes that releases have made to its headline, until someone accepts them.
    """

    name: Name = "Untitled study"
    water: Name = ""
    species: Species | None = None
    description: LongText = ""
    citation: LongText = ""
    sources: Annotated[tuple[Source, ...], Field(max_length=limits.FILES)] = ()
    tables: dict[str, CountTable] = Field(default_factory=dict)
    corrections: tuple[Correction, ...] = ()
    answers: tuple[Answer, ...] = ()
    set_aside: Annotated[tuple[SetAside, ...], Field(max_length=limits.FILES)] = ()
    settings: Settings = Settings()
    yearly_estimates: Literal["own", "joint"] = "own"
    surveys: dict[Name, Choices] = Field(default_factory=dict)
    salmon: Salmon = Salmon()
    lake: Lake = Lake()
    what_if: WhatIf = WhatIf()
    documents: Documents = Documents()
    printed: Annotated[tuple[Printed, ...], Field(max_length=200)] = ()
    figure_numbers: dict[str, Name] = Field(default_factory=dict)
    files_of_1_1: tuple[str, ...] | None = None
    moved_headlines: tuple[MovedHeadline, ...] = ()

    @model_validator(mode="after")
    def _distinct_files(self) -> Self:
        if len({source.name for source in self.sources}) < len(self.sources):
            raise InputError("Two source files have the same name.", remedy="Rename one.")
        return self

    def rows(self, kind: str) -> tuple[Row, ...]:
        """The rows of this kind of count table; none if the study has no such table."""
        return self.tables[kind].rows if kind in self.tables else ()

    def choices(self, survey: str) -> Choices:
        return self.surveys.get(survey) or Choices()

    def with_choices(self, survey: str, **changes: Any) -> "Study":
        return changed(self, surveys=self.surveys | {survey: changed(self.choices(survey), **changes)})

    def with_rules(self, survey: str, **changes: Any) -> "Study":
        return self.with_choices(survey, rules=changed(self.choices(survey).rules, **changes))

    def with_settings(self, **changes: Any) -> "Study":
        return changed(self, settings=changed(self.settings, **changes))

    def with_models(self, models: str) -> "Study":
        """The study with the "current" models accepted, or pinned to those of version "1.1"."""
        return changed(self.with_settings(models=models), files_of_1_1=None)

    def with_what_if(self, **changes: Any) -> "Study":
        return changed(self, what_if=changed(self.what_if, **changes))

    def with_species(self, species: Species | None, total_length: bool = False) -> "Study":
        """Set the species, and take its size categories and release mortality unless the user has set them.

        `total_length` says that the study's fish were measured by total length, not fork length.
        """
        study = changed(self, species=species, what_if=self.what_if.for_species(self.species, species))
        old_presets = self.species.category_starts(total_length) if self.species else {}
        if self.settings.size_categories not in ({}, old_presets):
            return study
        return study.with_settings(size_categories=species.category_starts(total_length) if species else {})

    def with_table(self, kind: str, rows: Any, **other_fields: Any) -> "Study":
        """Replace a count table's rows, or remove it by giving none. Its other fields stay unless given."""
        if kind not in TABLES:
            raise InputError(f"There is no count table called '{kind}'.")
        title = TABLES[kind].title
        check_length(len(rows), title)
        checked = check_rows(kind, ((f"{title}, row {number}", row) for number, row in enumerate(rows, 1)))
        new_table = changed(self.tables.get(kind, CountTable(rows=())), rows=checked, **other_fields)
        tables = self.tables | {kind: new_table}
        return changed(self, tables={name: table for name, table in tables.items() if table.rows})

    @property
    def stock(self) -> str:
        """Such as "Burbot in Long Lake"; as much of that as is known."""
        return " in ".join(filter(None, (self.species.name if self.species else "", self.water)))

    @property
    def is_empty(self) -> bool:
        return not self.sources and not self.tables and not self.lake.is_described
