"""What an audit shows, in a few sentences: what moved the estimate, the fit, and the priors."""

from itertools import pairwise

from fishstock_core.estimate import Estimate
from fishstock_core.messages import Phrase, listed, sentences, uncapitalised
from fishstock_core.study.model import Settings
from fishstock_core.survey.audit import MATERIAL_SHARE, Audit, FitTest, Rung
from fishstock_ui.exhibits import words
from fishstock_ui.exhibits.blocks import Exhibit, Text

# A change of less than this share is not put down to any one step.
_SLIGHT = 0.02
_MOST_TESTS_NAMED = 3


def findings(audit: Audit, settings: Settings) -> Exhibit:
    """The answers first, for a reader who goes no further."""
    return [Text(sentences(_what_moved(audit, settings), _fit(audit, settings), _priors(audit)), "answer")]


def is_share(audit: Audit) -> bool:
    """Whether the audit follows a rate such as survival, and not a number of fish."""
    return bool(audit.ladder) and audit.ladder[-1].estimate.ceiling <= 1


def change(before: Estimate, after: Estimate) -> float | None:
    """The change as a share of the earlier estimate. None if either has no value."""
    if before.is_bound or after.is_bound or not before.value > 0:
        return None
    return after.value / before.value - 1


def tests_made(audit: Audit) -> list[FitTest]:
    """The tests of fit that the counts allowed, the poorest fit first."""
    return sorted((test for test in audit.fit_tests if test.df > 0 and test.p >= 0), key=lambda test: test.p)


def _figure(audit: Audit, estimate: Estimate, level: float = 0.95) -> str:
    form = "%" if is_share(audit) else "about"
    return (
        words.bound(estimate, level, form) if estimate.is_bound else words.in_sentence(estimate.value, form)
    )


def _what_moved(audit: Audit, settings: Settings) -> str:
    if not audit.ladder:
        return ""
    simplest, in_force = audit.ladder[0].estimate, audit.ladder[-1].estimate
    start, end = (_figure(audit, estimate, settings.level) for estimate in (simplest, in_force))
    unit = "" if is_share(audit) else " fish"
    opening = Phrase("The estimate of ", uncapitalised(audit.quantity), " is ", end, unit)
    overall = change(simplest, in_force)
    if len(audit.ladder) == 1:
        return opening + "."
    if overall is None:
        return Phrase(opening, ", where the simplest is ", start, ".")
    if abs(overall) < _SLIGHT:
        return Phrase(opening, ", much the same as the simplest (", start, ").")
    gap = f"{words.percent(abs(overall))} {'above' if overall > 0 else 'below'}"
    # A percentage of a percentage would be misread.
    against = (
        Phrase("where the simplest is ", start)
        if is_share(audit)
        else Phrase(gap, " the simplest (", start, ")")
    )
    moved = Phrase(opening, ", ", against, ".")
    return sentences(moved, _largest_step(audit.ladder, overall))


def _largest_step(ladder: tuple[Rung, ...], overall: float) -> str:
    """The step that did most to move the estimate in the way that it went."""
    steps = [(rung.step, change(earlier.estimate, rung.estimate) or 0) for earlier, rung in pairwise(ladder)]
    step, moved = max(steps, key=lambda named: named[1] * overall)
    if moved * overall <= 0:
        return ""
    return Phrase("The step that moved it most is “", step, f"” ({words.show(moved, '+%')}).")


def _fit(audit: Audit, settings: Settings) -> str:
    tests = tests_made(audit)
    if not tests:
        return "The counts allow no test of the model's fit."
    failed = [test for test in tests if test.p < settings.alpha]
    if not failed:
        lowest = "" if len(tests) == 1 else f"the lowest of {len(tests)} tests has "
        return f"There is no sign that the model fits poorly ({lowest}{words.p_value(tests[0].p)})."
    named = listed(
        Phrase("“", test.name, f"” ({words.p_value(test.p)})") for test in failed[:_MOST_TESTS_NAMED]
    )
    how_many = "" if len(tests) == 1 else f" in {len(failed)} of {len(tests)} tests"
    joint = ", above all " if len(failed) > _MOST_TESTS_NAMED else ": "
    return Phrase("The counts depart from the model", how_many, joint, named, ".")


def _priors(audit: Audit) -> str:
    priors = audit.priors
    if priors is None:
        return "It rests on no priors."
    tried = {"half": priors.halved, "twice": priors.doubled}
    fitted = {width: _figure(audit, estimate) for width, estimate in tried.items() if estimate}
    if not fitted:
        return "The model could not be fitted with other priors, so their effect is not known."
    gives = Phrase(
        f"with them {listed(fitted)} as wide, the model's ",
        _figure(audit, priors.stated),
        " becomes ",
        listed(fitted.values()),
        ".",
    )
    if priors.matters:
        return Phrase("The priors matter: ", gives)
    if len(fitted) < len(tried):
        return Phrase("The priors could be tried only one way: ", gives)
    if any(abs(change(priors.stated, other) or 0) > MATERIAL_SHARE for other in tried.values() if other):
        return Phrase("The priors move it, though by less than its SE: ", gives)
    return Phrase("The priors matter little: ", gives)
