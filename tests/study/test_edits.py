"""No edit is lost: undo, removed and replaced files, and a disk that refuses. The fish are made up."""

import os
from contextlib import nullcontext
from pathlib import Path

import pytest

from fishstock_core.assessment import Assessment
from fishstock_core.errors import InputError
from fishstock_core.records.inputs import Correction
from fishstock_core.records.source import grids_of
from fishstock_core.study import safe_write
from fishstock_core.study.archive import open_study, save_study
from fishstock_core.study.arrivals import Arrival
from fishstock_core.study.file_edits import remove_file
from fishstock_core.study.intake import add_files
from fishstock_core.study.model import changed
from fishstock_core.study.survey_edits import remove_survey, rename_survey
from fishstock_ui.bundle import SPECIES
from tests.support import as_csv, counts_of, fish_rows, released, study_of

ROWS = fish_rows()
# Rows 20 and 21 are tags 19 and 20, marked and not seen again.
CORRECTIONS = tuple(Correction(file="fish.csv", row=row, reason="Typed twice") for row in (20, 21))
CORRECTED = changed(study_of(as_csv(ROWS)), corrections=CORRECTIONS)


def test_a_removed_files_corrections_come_back_with_it_even_after_saving_and_under_another_name():
    without = open_study("x", save_study(remove_file(CORRECTED, "fish.csv")))
    assert counts_of(add_files(without, [("again.csv", as_csv(ROWS).encode())])) == (18, 23, 8)
    assert counts_of(add_files(without, [("fish.csv", as_csv(fish_rows(marked=21)).encode())])) == (21, 23, 8)


def test_corrections_follow_their_rows_into_a_replacement_and_never_land_on_another_fish():
    # A fish is added at the top, and tag 20's row is retyped.
    newer = [(1, "77", 300), *((1, "20", 391) if row[:2] == (1, "20") else row for row in ROWS)]
    arrival = Arrival([("fish v2.csv", as_csv(newer).encode())], grids_of)
    study, left = arrival.as_replacement(CORRECTED, "", arrival.likely_replaced(CORRECTED, ""))
    assert ([(moved.file, moved.row) for moved in study.corrections], left) == ([("fish v2.csv", 21)], 1)
    assert counts_of(study) == (20, 23, 8)


def test_a_replacement_count_table_takes_the_place_of_the_old_rows():
    study = study_of(("a.csv", "Marked,Examined,Recaptured\n50,50,10\n"))
    arrival = Arrival([("b.csv", b"Marked,Examined,Recaptured\n60,50,10\n")], grids_of)
    assert counts_of(arrival.as_replacement(study, "", arrival.likely_replaced(study, ""))[0]) == (60, 50, 10)


def test_a_renamed_survey_keeps_its_estimate_rows_and_choices_and_a_removed_one_takes_only_its_own():
    study = released("rich")
    before, renamed = Assessment(study).to_dict(), rename_survey(study, "Next year", "2032")
    assert Assessment(renamed).to_dict()["experiments"]["2032"] == before["experiments"]["Next year"]
    assert (renamed.printed[0].result, list(renamed.figure_numbers)) == ("abundance/2032", ["lengths/2032"])
    with pytest.raises(InputError, match="already a survey"):
        rename_survey(renamed, "", "2032")
    left = remove_survey(renamed, "2032")
    assert Assessment(left).abundance.value == before["experiments"][""]["abundance"]["value"]
    assert set(left.tables) == {"bag", "harvest", "yearly"}


@pytest.mark.parametrize("refusals", [3, 99])
def test_a_file_held_open_is_retried_and_then_named_as_the_cause(monkeypatch, tmp_path, refusals):
    replace, tries, path = Path.replace, [], tmp_path / "lake.fishstock"
    path.write_bytes(b"old")

    def held_open(source, target):
        tries.append(source)
        if len(tries) <= refusals:
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held_open)
    monkeypatch.setattr(safe_write.time, "sleep", lambda _: None)
    with pytest.raises(OSError, match="open in another program") if refusals == 99 else nullcontext():
        safe_write.write_atomically(path, b"new")
    assert path.read_bytes() == (b"old" if refusals == 99 else b"new")
    assert not list(tmp_path.glob("*.partial"))


def test_stale_partial_files_are_cleared_and_one_being_written_is_not(tmp_path):
    stale, fresh = (tmp_path / f".{digit * 16}.partial" for digit in "ab")
    stale.touch(), fresh.touch()
    os.utime(stale, (0, 0))
    safe_write.write_atomically(tmp_path / "lake.fishstock", b"new")
    assert list(tmp_path.glob("*.partial")) == [fresh]


def test_a_species_brings_its_presets_and_leaves_the_users_own_categories():
    pike, burbot = SPECIES["Northern pike"], SPECIES["Burbot"]
    study = CORRECTED.with_species(burbot).with_species(pike)
    assert study.settings.size_categories == pike.size_categories.value
    assert Assessment(study).what_if().inputs["fork_per_total"] == pike.fork_per_total.value
    assert open_study("x", save_study(study)).species == pike
    with_users_categories = study.with_settings(size_categories={"Stock": 300}).with_species(burbot)
    assert with_users_categories.settings.size_categories == {"Stock": 300}
    # Gabelhouse's stock length for pike is 35 cm of total length.
    assert CORRECTED.with_species(pike, total_length=True).settings.size_categories["Stock"] == pytest.approx(
        350, abs=3
    )
    of_salmon = Assessment(CORRECTED.with_species(SPECIES["Coho salmon"])).what_if()
    assert "not projected for salmon" in of_salmon.outcomes[0].reason


@pytest.mark.parametrize("name", SPECIES)
def test_every_preset_is_complete_and_in_order(name):
    species = SPECIES[name]
    assert all(
        span.value[0] < span.value[1]
        for span in (species.asymptote_mm, species.growth_rate, species.natural_mortality)
    )
    starts = list(species.size_categories.value.values())
    assert starts == sorted(starts)
    assert bool(starts) != species.spawns_once
    assert [other for other, preset in SPECIES.items() if preset.is_named_in(f"{name}_2031.csv")] == [name]
