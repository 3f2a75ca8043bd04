"""Changes to a study in a manager's words. The fish are made up."""

import re
import time
from itertools import pairwise
from typing import get_args

import pytest
from pydantic import BaseModel

from fishstock_core.records.inputs import Correction
from fishstock_core.records.source import Source
from fishstock_core.store.changes import changes_between
from fishstock_core.store.wording.shapes import Keyed, Whole
from fishstock_core.store.wording.study import STUDY as WORDING
from fishstock_core.store.wording.values import plain
from fishstock_core.study.model import LossRate, Objective, Override, Regulation, Season, Study, changed
from fishstock_ui import bundle
from tests.support import ROOT

TWO_FISH, SLOT = Regulation(name="Two fish", bag_limit=2), Regulation(number="14", slot_low=12, slot_high=15)
STUDY = (
    Study(sources=(Source(name="creek.csv", data=b"tag\n1\n"),))
    .with_what_if(status_quo=Regulation(bag_limit=5), proposals=(TWO_FISH, SLOT))
    .with_table("harvest", [{"year": 2018, "harvest": 900}, {"year": 2019, "harvest": 1200}])
)
# These parts are worded as a whole.
WHOLE = {"Species", "LossRate", "FormerReading", "SetAside", "Block", "Join", "Gather", "MovedHeadline"}


def said(after, before=STUDY):
    return [change.text for change in changes_between(before, after)]


def rules_now(**fields):
    return STUDY.with_what_if(status_quo=changed(STUDY.what_if.status_quo, **fields))


def parts_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [part for argument in get_args(annotation) for part in parts_in(argument)]


def check_wording(part, shape):
    if isinstance(shape, Keyed):
        shape = shape.shape_of("harvest")
    if isinstance(shape, Whole):
        assert part.__name__ in WHOLE
        return
    assert set(shape.fields) == set(part.model_fields), f"Word each field of {part.__name__} in store/wording"
    for name, field in part.model_fields.items():
        if "Literal" in str(field.annotation) and not parts_in(field.annotation):
            assert shape.fields[name].words is not plain, f"Give the options of {name} their titles"
        for inner in parts_in(field.annotation):
            check_wording(inner, shape.fields[name])


def test_every_field_has_its_wording():
    check_wording(Study, WORDING)


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        (rules_now(bag_limit=4), "Bag limit now: 5 to 4"),
        (rules_now(bag_limit=0), "Bag limit now: 5 to 0"),
        (rules_now(min_length=12.5), "Minimum now: none to 12.5 inches"),
        (rules_now(release_mortality=0.07), "Current rules, released fish that die: 5% to 7%"),
        (
            rules_now(seasons=(Season(rule="closed"),)),
            "Current rules, season of April 1 through May 31 added: rule closed",
        ),
        (STUDY.with_what_if(entered={"harvest": 1234567.0}), "Fish kept a year: none to 1,234,567"),
        (STUDY.with_what_if(first_year=2027), "First year of the proposals: none to 2027"),
        (
            STUDY.with_what_if(objectives=(Objective(measure="mature", number=800),)),
            "Objective 1 added: measure mature fish, number 800 fish",
        ),
        (STUDY.with_settings(min_length=0.1 + 269.8), "Minimum length: none to 269.9 mm"),
        (STUDY.with_settings(level=0.9), "Confidence level: 95% to 90%"),
        (STUDY.with_choices("Fall", year=2021), "Survey “Fall”, year: none to 2021"),
        (
            STUDY.with_choices("", fallback=LossRate(rate=0.1, se=0.02)),
            "Survey, tagged fish that dropped back: none to 10% (SE 2%)",
        ),
        (
            STUDY.with_choices("", override=Override(method="carle_strub", reason="Few")),
            "Survey, own choice of estimate: none to method Carle-Strub, reason “Few”",
        ),
        (changed(STUDY, water="<b>a_b</b> *"), "Water: none to “<b>a_b</b> *”"),
        (changed(STUDY, sources=()), "File “creek.csv” removed: 6 bytes"),
        (
            changed(STUDY, sources=(Source(name="creek.csv", data=b"tag\n2\n"),)),
            "File “creek.csv”, contents replaced: 6 bytes to 6 bytes (altered)",
        ),
        (
            changed(STUDY, corrections=(Correction(file="creek.csv", row=2, reason="Typed twice"),)),
            "Correction to row 2 of “creek.csv” added: row left out (“Typed twice”)",
        ),
    ],
)
def test_one_change_is_one_line(after, expected):
    assert said(after) == [expected]


def test_proposals_are_followed_through_a_removal():
    assert said(STUDY.with_what_if(proposals=(changed(SLOT, slot_high=16),))) == [
        "Proposal “Two fish” removed: daily bag limit 2",
        "Proposal 14, release up to: 15 inches to 16 inches",
    ]


def test_each_length_has_the_unit_of_its_own_version():
    assert "Minimum now: 12 inches to 305 mm" in said(
        rules_now(min_length=305, unit="mm"), rules_now(min_length=12)
    )


def test_rows_are_followed_by_year():
    rows = [{"year": 2017, "harvest": 5}, {"year": 2018, "harvest": 900}, {"year": 2019, "harvest": 1300}]
    added, edited = changes_between(STUDY, STUDY.with_table("harvest", rows))
    assert added.text.endswith(", 2017 added: harvest 5")
    assert edited.text.endswith(", 2019, harvest: 1,200 to 1,300")


def test_a_long_text_is_shown_where_it_differs():
    before, after = (changed(STUDY, description="Fish swim. " * 200 + end) for end in ("Few.", "Many."))
    (change,) = changes_between(before, after)
    assert (change.before[-5:], change.after[-6:]) == ("Few.”", "Many.”")
    assert len(change.text) < 160


def test_a_huge_change_is_summarised_and_quick():
    def large(first_length):
        rows = [{"history": "01", "length_mm": first_length + row % 300} for row in range(5000)]
        corrections = [Correction(file="big.csv", row=row + first_length, reason="No") for row in range(1000)]
        source = Source(name="big.csv", data=bytes(20_000_000) + bytes(first_length))
        return changed(Study(), sources=(source,), corrections=corrections).with_table("histories", rows)

    before, after = large(100), large(200)
    started = time.process_time()
    assert len(changes_between(before, after)) == 3
    assert time.process_time() - started < 0.05


def test_changes_past_the_most_are_counted():
    changes = changes_between(STUDY, rules_now(bag_limit=1, min_length=9, max_length=20, one_over=15), most=2)
    assert [change.text for change in changes] == ["Bag limit now: 5 to 1", "And 3 more changes"]


def test_no_difference_between_the_examples_shows_code():
    examples = [bundle.open_example(path.stem) for path in sorted(ROOT.glob("data/examples/*.fishstock"))]
    assert examples
    for before, after in pairwise([Study(), *examples, Study()]):
        assert not changes_between(after, changed(after))
        for change in changes_between(before, after, most=1000):
            ours = re.sub("“.*?”", "", change.text)
            assert not re.search(r"[_=\[{]|None|True|False|\d\.\d{9}|\de[-+]\d", ours), change.text
