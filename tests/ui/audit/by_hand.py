"""A made-up audit, whose numbers are easy to check by hand."""

from dataclasses import replace

import numpy as np

from fishstock_core.estimate import Estimate
from fishstock_core.output.audits import Audited
from fishstock_core.survey.audit import (
    Audit,
    CaptureProfile,
    Coefficient,
    FittedCount,
    FitTest,
    PriorCheck,
    ReducedData,
    Rung,
)
from tests.support import study_with, survey_of

COUNTS = study_with(mark_recapture=[{"marked": 99, "examined": 99, "recaptured": 9}])


def fish(value, se=100):
    return Estimate(value, se**2)


def histories(*rows, columns=()):
    return ReducedData("MARK", "Histories", "Choose closed captures.", ("History", "Fish", *columns), rows)


LENGTHS, CHANCES = np.array([254.0, 381.0, 508.0]), np.array([0.1, 0.2, 0.3])
AUDIT = Audit(
    model="A made-up model",
    quantity="Abundance",
    coefficients=(Coefficient("Event 1", "", -2.0, 0.1), Coefficient("Area", "=Upper", 0.4, 0.2, 0.5, 0.3)),
    capture=(
        CaptureProfile("length", "Event 1", LENGTHS, CHANCES, CHANCES - 0.05, CHANCES + 0.05),
        CaptureProfile("gear", "Event 1", ("Fyke", "Gillnet"), np.array([0.25, 0.06])),
    ),
    counts=(FittedCount("Recaptures", "=Upper", 22, 16.0), FittedCount("Recaptures", "Lower", 0, 0.0)),
    fit_tests=(FitTest("Recaptures by area", 2.0, 1, 0.1573), FitTest("Catch by length", 2.0, 2, 0.3679)),
    ladder=(Rung("Pooled", fish(1000)), Rung("Adding length", fish(800)), Rung("Adding gear", fish(1200))),
    priors=PriorCheck(fish(1200), fish(1150), fish(1260)),
    data=(
        histories(("10", 90), ("11", 9), ("01", -90)),
        ReducedData(
            "recapr",
            "Counts",
            "Run the lines in R.",
            ("Area", "n1", "n2", "m2"),
            (("=Upper", 99, 99, 9),),
            ("NChapman(counts$n1, counts$n2, counts$m2)",),
        ),
    ),
)


def made_up(title="Main survey", **changes):
    return Audited(title, survey_of(COUNTS), replace(AUDIT, **changes))
