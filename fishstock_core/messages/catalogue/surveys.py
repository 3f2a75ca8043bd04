"""The kinds of caution about the estimate of one survey, by its design."""

from fishstock_core.messages.catalogue.kind import Kind

ANY_DESIGN = (
    Kind(
        "lower_bound",
        "Only a lower bound",
        "No marked fish was recaptured, or the catch did not fall, so the stock could be any amount larger "
        "than the figure shown. No survival or recruitment is worked out from such a year.",
        ("serious", "note"),
    ),
    Kind(
        "few_recaptures",
        "Few recaptures",
        "The estimate rests on a handful of recaptured fish, so it is imprecise and may be biased.",
        ("warning",),
    ),
    Kind(
        "below_fish_seen",
        "Fewer fish than were seen",
        "The formula gives fewer fish than the crew handled. The stock is at least the number handled.",
        ("serious", "warning"),
    ),
    Kind(
        "counts_implausible",
        "Implausible counts",
        "The counts come to over a million fish handled. A column probably holds something other than "
        "fish, and the estimate is then meaningless.",
        ("serious",),
    ),
    Kind(
        "poor_fit",
        "Poor fit",
        "The data do not behave as the model assumes, so its estimates may be biased.",
        ("warning",),
    ),
    Kind(
        "model_failed",
        "Model not fitted",
        "The preferred model could not be fitted, so a simpler method gives the estimate. Its interval may "
        "be too narrow.",
        ("warning", "note"),
    ),
    Kind(
        "not_closed",
        "Population not closed",
        "Fish may have died, arrived or left during the survey, which tends to make the estimate too high.",
        ("warning",),
    ),
    Kind(
        "tags_lost",
        "Tag loss",
        "Some fish lost their tags, and the loss could not be allowed for with confidence. Unnoticed loss "
        "makes abundance too high and survival too low; the message says which way this estimate errs.",
        ("warning",),
    ),
    Kind(
        "override_refused",
        "Chosen estimate not possible",
        "The estimate that the analyst chose could not be made. The number shown is the recommended one.",
        ("warning",),
    ),
    Kind(
        "year_conflict",
        "Year differs from the dates",
        "The survey is set to a year in which its files are not dated, so it may stand in the wrong place "
        "in the trend.",
        ("warning",),
    ),
    Kind(
        "reading_unconfirmed",
        "Reading not confirmed",
        "The headers and values do not settle how a file is to be read, so Fishstock made an assumption, "
        "which the caution states. If it is wrong, the results may be too.",
        ("warning",),
    ),
    Kind(
        "methods_changed",
        "Changed since it was saved",
        "The version that saved the study misread a file, or had other models. So the estimate may differ "
        "from one that was reported before.",
        ("warning",),
    ),
    Kind(
        "priors_matter",
        "Priors matter",
        "With its priors half or twice as wide, the model's estimate moves by over a tenth and over one "
        "standard error. The data alone do not settle it.",
        ("warning", "note"),
    ),
    Kind(
        "not_asked",
        "Question still open",
        "The files can be read in more than one way, and the reading of version 1.0.0 is kept. Another "
        "answer could change the estimate.",
        ("warning",),
    ),
    Kind(
        "other",
        "Other",
        "A warning that a program gave to an estimate as plain text. Its own words say what it means.",
        ("warning",),
    ),
)

TWO_EVENTS = (
    Kind(
        "all_recaptured",
        "Every fish recaptured",
        "Every marked fish was recaptured, or every fish examined was marked. The standard error is then "
        "zero, which overstates the certainty.",
        ("warning",),
    ),
    Kind(
        "size_selective",
        "Size selectivity remains",
        "Both events favored some sizes of fish, and splitting by length could not remove that. The "
        "estimate is probably low.",
        ("warning",),
    ),
    Kind(
        "size_untested",
        "Size selectivity not tested",
        "Lengths are missing, so nothing shows whether the gear favored some sizes. If it did, the "
        "estimate may be biased.",
        ("warning",),
    ),
    Kind(
        "unequal_capture",
        "Unequal capture remains",
        "Capture differed between areas, sexes or strata in a way that the estimate could not fully allow "
        "for, so it may be biased.",
        ("warning",),
    ),
    Kind(
        "areas_untested",
        "Areas not tested",
        "There are too many areas, or too many fish with none, to compare capture between them. Any "
        "difference could bias the estimate.",
        ("warning",),
    ),
    Kind(
        "weeks_untested",
        "Weeks not tested",
        "The events ran for weeks, and the marks do not say when a fish was marked. If fish were passing "
        "through and capture changed, the estimate may be biased.",
        ("warning",),
    ),
    Kind(
        "darroch_capture",
        "Doubtful Darroch stratum",
        "One stratum's chance of capture is impossible or at its limit, so the Darroch total is less "
        "certain than its standard error suggests.",
        ("warning",),
    ),
    Kind(
        "methods_disagree",
        "Methods disagree",
        "The estimate in use differs from the capture model's by over a tenth, and by over a standard "
        "error. At least one of the two is well off.",
        ("warning",),
    ),
    Kind(
        "not_confirmed",
        "Not confirmed by the model",
        "The capture model does not confirm the estimate in use, though the two are not far apart. It may "
        "be less certain than it looks.",
        ("note",),
    ),
    Kind(
        "rests_on_few_fish",
        "Rests on few fish",
        "A few fish of sizes that the gear seldom takes stand for much of the estimate. It is unsteady, "
        "and misses any fish that the gear cannot take.",
        ("warning",),
    ),
    Kind(
        "thin_strata",
        "Strata with few recaptures",
        "Part of the estimate is in strata with few or no recaptures, and that part is little more than a "
        "guess. It is serious when the part is over half.",
        ("serious", "warning"),
    ),
    Kind(
        "growth",
        "Growth not corrected",
        "Growth between the events was not allowed for. Fish that grew past the minimum length make the "
        "estimate too high.",
        ("warning",),
    ),
    Kind(
        "lengths_unlike",
        "Lengths in different units",
        "The two events' lengths seem to be in different units. Nothing that uses length is right until "
        "they are in one.",
        ("serious",),
    ),
    Kind(
        "small_fish_untagged",
        "Small fish not tagged",
        "Small fish were not tagged in the first event, yet count among those examined in the second. The "
        "estimate is too high for the sizes that were tagged, and likely too low for the whole stock.",
        ("serious",),
    ),
    Kind(
        "marks_lost",
        "Fallback or handling deaths",
        "A share of the marked fish was entered as having dropped back or died, so the estimate leaves "
        "those fish out. If this is more than a note, the rate could not be used or the recaptures belie it.",
        ("serious", "warning", "note"),
    ),
    Kind(
        "tags_unknown",
        "Many unknown tags",
        "Many tags in the second event match no release, and count as unmarked. If they are miswritten "
        "recaptures, the estimate is too high.",
        ("warning",),
    ),
)

CLOSED = (
    Kind(
        "closure_assumed",
        "Closure assumed",
        "With no dates, the occasions are taken to be of one season. If they are years apart, the estimate "
        "is of no one year's stock.",
        ("note",),
    ),
    Kind(
        "heterogeneity",
        "Fish may differ in catchability",
        "Some fish may always be harder to catch than others. That makes most estimates low, and no model "
        "allows for it dependably.",
        ("warning", "note"),
    ),
    Kind(
        "behavior_model",
        "Rests on a falling catch",
        "The estimate rests only on the fall in the catch of new fish. If effort or conditions fell off "
        "during sampling, it is too low.",
        ("warning",),
    ),
    Kind(
        "rival_model",
        "Models disagree",
        "Models that fit about equally well give quite different numbers, and the catches cannot settle "
        "which is right.",
        ("warning", "note"),
    ),
    Kind(
        "few_occasions",
        "Few occasions",
        "With fewer than five occasions, the jackknife estimate tends to be low.",
        ("warning",),
    ),
)

OPEN = (
    Kind(
        "tags_unlinked",
        "Tags do not link the events",
        "No tags link one event with the others, where many were to be expected. If tags were written "
        "differently or numbered afresh, survival and abundance are wrong.",
        ("serious",),
    ),
    Kind(
        "unusual_year",
        "A year's survival stands out",
        "The tags show that survival in one year was far from that of the others, as in a die-off. That "
        "year is estimated mostly from its own data, and an average that includes it is not a usual year's.",
        ("warning",),
    ),
    Kind(
        "tags_shed",
        "Corrected for shed tags",
        "Some tags were shed, and survival is raised to allow for that.",
        ("note",),
    ),
    Kind(
        "at_bound",
        "Estimate at its bound",
        "A chance of survival or capture came out at 0 or 1, where its standard error and interval are not "
        "known.",
        ("warning",),
    ),
)

REMOVAL = (
    Kind(
        "removal_assumed",
        "Removal estimates run low",
        "Every fish is taken to be as easy to catch in the last pass as in the first. The easy fish go "
        "first, so the estimate is often low.",
        ("note",),
    ),
    Kind(
        "weak_depletion",
        "Weak depletion",
        "The catch fell too little to set an upper limit, so there could be many more fish than the "
        "estimate.",
        ("warning",),
    ),
    Kind(
        "heavy_depletion",
        "Heavy depletion",
        "Each pass took so many of the fish that DeLury's estimate runs low.",
        ("warning",),
    ),
    Kind(
        "unequal_effort",
        "Unequal effort",
        "Effort differed between passes, and this estimate takes it to be equal, so it may be biased.",
        ("warning",),
    ),
    Kind(
        "empty_sites",
        "Sites with no catch",
        "No fish were caught at some sites, so the total counts none there.",
        ("note",),
    ),
)
