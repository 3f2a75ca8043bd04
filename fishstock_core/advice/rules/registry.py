"""The one list of the kinds of fishing rule."""

from importlib import import_module

from fishstock_core.advice.rules.controls import ChoiceControl, Control, Place
from fishstock_core.advice.rules.kind import Restriction, RuleKind, Supposition

# The files of this folder that declare `KINDS`. Rules are checked, applied and worded in this order.
FILES = (
    "bag",
    "length_limits",
    "one_over",
    "wider_limits",
    "trigger",
    "catch_and_release",
    "seasons",
    "special_rules",
    "closure",
    "gear",
    "in_words",
    "suppositions",
)

KINDS: tuple[RuleKind, ...] = tuple(
    kind for file in FILES for kind in import_module(f"{__package__}.{file}").KINDS
)
RESTRICTIONS = tuple(kind for kind in KINDS if isinstance(kind, Restriction))
SUPPOSITIONS = tuple(kind for kind in KINDS if isinstance(kind, Supposition))
KIND_OF_FIELD = {field: kind for kind in KINDS for field in kind.fields}

# The fields of `Regulation` that hold no rule: words about it, and the unit of all its lengths.
DESCRIPTIVE_FIELDS = frozenset(
    {"name", "number", "proposer", "citation", "position", "cost", "from_year", "holds_to"}
)
UNIT_CONTROL = ChoiceControl(
    "unit",
    "Lengths in",
    Place.RIGHT,
    rank=10,
    choices={"in": "Inches, total length", "mm": "mm, as measured"},
)


def controls_at(place: Place) -> list[Control]:
    """The controls of one part of the rule editor, in the order in which they are drawn."""
    controls = [UNIT_CONTROL, *(control for kind in KINDS for control in kind.controls)]
    return sorted(
        (control for control in controls if control.place is place), key=lambda control: control.rank
    )
