"""The kinds of caution about the stock: its composition, its growth, and its course over the years."""

from fishstock_core.messages.catalogue.kind import Kind

COMPOSITION = (
    Kind(
        "composition_biased",
        "Composition may be biased",
        "The fish sampled may not stand for the whole stock, so the shares by age, sex or length may be off.",
        ("warning",),
    ),
    Kind(
        "age_length_key",
        "Aged fish not a random sample",
        "Some lengths were aged more often than others, and an age-length key allows for that. As a "
        "warning, no key was used, and the shares by age may be far off.",
        ("warning", "note"),
    ),
    Kind(
        "composition_sparse",
        "Few fish sampled",
        "Fewer than ten fish of a stratum were sampled, so its part of the composition is very uncertain, "
        "or is not known.",
        ("warning",),
    ),
    Kind(
        "separate_sample",
        "Composition from a separate sample",
        "The shares come from a sample apart from the survey. They hold only if it is of the same fish, "
        "with no selection by size or sex.",
        ("note",),
    ),
    Kind(
        "sample_only",
        "Sample with no abundance",
        "Fish with no tags or marks give no abundance. Their shares are those of the catch, which the gear "
        "may have selected.",
        ("note",),
    ),
    Kind(
        "sizes_not_assessed",
        "Smaller sizes not assessed",
        "The length asked for is below the smallest that the survey counts, so the number at or above it "
        "leaves out the fish in between.",
        ("warning",),
    ),
    Kind(
        "growth_extrapolated",
        "Growth curve extrapolated",
        "The growth curve levels off far beyond the longest fish. It holds only within the lengths measured.",
        ("note",),
    ),
    Kind(
        "catch_curve_rises",
        "Numbers do not fall with age",
        "Recruitment was not steady, or young fish were missed, so the catch curve gives no usable "
        "mortality.",
        ("warning",),
    ),
)

YEARS = (
    Kind(
        "places_differ",
        "Places differ",
        "The years' surveys are of different places, so a difference between them need not be a change in "
        "the stock.",
        ("serious",),
    ),
    Kind(
        "species_differ",
        "Species differ",
        "The years' files name different species, so the trend is not that of one stock.",
        ("serious",),
    ),
    Kind(
        "areas_differ",
        "Areas differ",
        "The years' surveys name different areas. If they covered different water, a difference need not "
        "be a change in the stock.",
        ("warning",),
    ),
    Kind(
        "length_kinds_differ",
        "Lengths measured differently",
        "The years' lengths are of different kinds, such as fork and total, so their sizes cannot be "
        "compared.",
        ("warning",),
    ),
    Kind(
        "sizes_differ",
        "Sizes counted differ",
        "The years or sections count fish from different lengths, so their numbers are not of the same "
        "part of the stock.",
        ("warning",),
    ),
    Kind(
        "same_fish",
        "The same fish in two years",
        "Two years have just the same lengths. If one is a copy of the other, its estimate is not that "
        "year's.",
        ("warning",),
    ),
    Kind(
        "several_surveys",
        "Several surveys in a year",
        "A year has surveys that are not added together, so it has no single estimate, or its total leaves "
        "some out.",
        ("warning",),
    ),
    Kind(
        "no_year",
        "No year",
        "A survey or its events have no year, so it is left out of the trend and may not be the latest.",
        ("warning", "note"),
    ),
    Kind(
        "one_event",
        "Year with one event",
        "All of a year's fish fall in one event, so that year has no estimate.",
        ("warning",),
    ),
    Kind(
        "years_not_linked",
        "Years not linked by tags",
        "No tagged fish can be followed from one year to the next. Each year is estimated on its own, and "
        "tags give no survival.",
        ("note",),
    ),
    Kind(
        "years_joint",
        "Years estimated together",
        "A year's figure comes from all the years' tags or ages, and differs from its own survey's. It is "
        "a warning when it lies outside that survey's interval.",
        ("warning", "note"),
    ),
    Kind(
        "entered_history",
        "Entered figures in the trend",
        "Figures from elsewhere stand beside the study's own. The trend holds only if they cover the same "
        "water and sizes of fish.",
        ("note",),
    ),
    Kind(
        "entered_replaces_own",
        "Entered figure replaces an estimate",
        "The trend uses an entered figure in place of the study's own for that year. It is a warning when "
        "it lies outside that estimate's interval.",
        ("warning", "note"),
    ),
    Kind(
        "not_independent",
        "Years not independent",
        "Both years' estimates come from one set of tags, so the interval of the change between them is "
        "rough.",
        ("note",),
    ),
    Kind(
        "survival_above_one",
        "Survival above 100%",
        "Survival works out above 100%, through sampling error or fish growing into the group counted. It "
        "means only that survival was probably high.",
        ("warning",),
    ),
    Kind(
        "negative_recruitment",
        "Recruitment below zero",
        "Recruits work out below zero, as the difference of two uncertain estimates can. It means few or "
        "no new fish.",
        ("warning",),
    ),
    Kind(
        "negative_natural_mortality",
        "Natural mortality below zero",
        "The harvest is larger than all the deaths that survival implies. Survival may be too high, or the "
        "harvest may include fish from outside the stock.",
        ("warning",),
    ),
    Kind(
        "yield_over_cap",
        "A yield that is too many for the stock",
        "The lake's yield is an objective, but is over 10% of the measured stock. Deaths that meet the "
        "objective may still be more than the stock can bear.",
        ("warning",),
    ),
    Kind(
        "harvest_weak",
        "Current harvest is a rough guide",
        "Most of the years behind the current harvest have fewer than 12 responses, so the true harvest and "
        "fishing deaths could be well above or below it.",
        ("warning",),
    ),
    Kind(
        "no_current_harvest",
        "No current harvest",
        "The record has no year under the current rules, or just one with too few responses to stand alone.",
        ("warning",),
    ),
    Kind(
        "yield_error_unknown",
        "A yield of unknown error",
        "Lester's model of lake trout yield comes with no measure of how far it may be out for one lake, so "
        "its yield has no interval.",
        ("note",),
    ),
)
