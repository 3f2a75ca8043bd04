"""Two people's changes to one study. The fish are made up."""

import pytest

from fishstock_core.store.merge import merged
from fishstock_core.study.file_edits import remove_file
from fishstock_core.study.intake import add_files
from fishstock_core.study.model import Regulation, Study, changed
from tests.support import as_csv, fish_rows, study_of

A, B, C = (Regulation(name=name, bag_limit=bag) for name, bag in (("A", 1), ("B", 2), ("C", 3)))
NEW, NEWER = Regulation(name="New"), Regulation(name="Newer")
B_EDITED = changed(B, min_length=12)


def proposing(*proposals):
    return Study().with_what_if(proposals=proposals)


@pytest.mark.parametrize(
    ("mine", "theirs", "both"),
    [
        ((A, B_EDITED, C), (B, C), (B_EDITED, C)),
        ((A, B_EDITED, C), (A, changed(B, bag_limit=4), C), (A, changed(B_EDITED, bag_limit=4), C)),
        ((A, B, C, NEWER), (A, B, C, NEW), (A, B, C, NEW, NEWER)),
        ((A, B, C, NEW), (A, B_EDITED, C), (A, B_EDITED, C, NEW)),
        ((B, C), (A, B), (B,)),
        ((A, changed(B, name="Two"), C), (B_EDITED, C), (changed(B_EDITED, name="Two"), C)),
    ],
)
def test_proposals_are_followed_through_removals_and_additions(mine, theirs, both):
    joined = merged(proposing(A, B, C), proposing(*mine), proposing(*theirs))
    assert (joined.theirs.what_if.proposals, joined.clashes) == (both, False)


def test_an_edit_to_what_the_other_removed_is_a_clash():
    joined = merged(proposing(A, B, C), proposing(A, B_EDITED, C), proposing(A, C))
    assert (joined.theirs, joined.mine) == (proposing(A, C), proposing(A, B_EDITED, C))


def test_a_length_is_not_joined_to_another_unit():
    joined = merged(proposing(A), proposing(changed(A, min_length=12)), proposing(changed(A, unit="mm")))
    assert joined.clashes
    assert joined.mine.what_if.proposals[0].unit == "in"


def harvests(*rows):
    return Study().with_table("harvest", [{"year": year, "harvest": harvest} for year, harvest in rows])


def test_rows_of_a_table_are_merged_unless_they_give_one_year_twice():
    base = harvests((2020, 10), (2021, 20))
    joined = merged(base, harvests((2020, 11), (2021, 20)), harvests((2020, 10), (2021, 22), (2022, 30)))
    assert (joined.theirs, joined.clashes) == (harvests((2020, 11), (2021, 22), (2022, 30)), False)
    mine, theirs = (harvests((2020, 10), (2021, 20), (2022, harvest)) for harvest in (31, 30))
    joined = merged(base, mine, theirs)
    assert (joined.theirs, joined.mine) == (theirs, mine)


def test_two_first_tables_and_two_first_choices_are_merged():
    mine = harvests((2020, 10)).with_choices("", year=2031)
    theirs = Study().with_table("yearly", [{"year": 2020, "abundance": 900}]).with_choices("", place="Lake")
    joined = merged(Study(), mine, theirs)
    assert (set(joined.theirs.tables), joined.clashes) == ({"harvest", "yearly"}, False)
    assert (joined.theirs.choices("").year, joined.theirs.choices("").place) == (2031, "Lake")


def test_files_are_followed_by_name():
    base = study_of(as_csv(fish_rows()))
    mine = add_files(base, [("next.csv", as_csv(fish_rows(30)).encode())], "Next")
    joined = merged(base, mine, remove_file(base, "fish.csv"))
    assert ([source.name for source in joined.theirs.sources], joined.clashes) == (["next.csv"], False)
    ours, others = (
        add_files(base, [("next.csv", as_csv(fish_rows(size)).encode())], "Next") for size in (30, 31)
    )
    joined = merged(base, ours, others)
    assert (joined.theirs, joined.mine) == (others, ours)
