"""Ages taken by length class, on every path, with made-up fish whose truth is known."""

import numpy as np
import pandas as pd
import pytest

from fishstock_core.assessment import Assessment
from fishstock_core.methods.life_history.aged_subsample import Key, chosen_by_length
from fishstock_core.stock import ages_by_year
from fishstock_core.study.model import Override
from fishstock_ui.exhibits.stock.ages import age_samples
from tests.support import study_of

LENGTH = "Fork Length (mm)"
SURVIVAL, OLD_AGE = 0.65, 7
# Ages run from 2 to 12, and fall off geometrically.
OLD_SHARE = SURVIVAL ** (OLD_AGE - 2)


def true_length(age):
    return 520 * -np.expm1(-0.2 * (age + 0.5))


def catches(chances, years=None, seed=1, at_random=False):
    """Captures at these chances, with twelve fish aged in each 20 mm class, or a fifth at random."""
    draw, size, frames = np.random.default_rng(seed), 8000, []
    ages = 1 + np.minimum(draw.geometric(1 - SURVIVAL, size), 11)
    lengths = np.round(true_length(ages) * draw.normal(1, 0.08, size))
    mature = np.where(draw.random(size) < 1 / (1 + np.exp((340 - lengths) / 15)), "Yes", "No")
    fish = pd.DataFrame({"Tag": np.arange(1001, 1001 + size), LENGTH: lengths, "Age": ages, "Mature": mature})
    fish["Sex"] = draw.choice(["M", "F"], size)
    for event, chance in enumerate(chances):
        caught = fish[draw.random(size) < (chance(lengths) if callable(chance) else chance)]
        in_quota = caught.groupby(caught[LENGTH] // 20).cumcount() < 12
        is_aged = draw.random(len(caught)) < 0.2 if at_random else in_quota
        date = f"{years[event]}-06-10" if years else f"2031-06-{10 + 4 * event}"
        frames.append(
            caught.assign(Event=event + 1, Date=date, Age=caught.Age.astype(str).where(is_aged, ""))
        )
    return pd.concat(frames, ignore_index=True)


def study_from(fish):
    return study_of(fish.to_csv(index=False))


def old_share(assessment, year=2031):
    return ages_by_year.samples(assessment.surveys)[year].share(OLD_AGE).value


def key_cautions(assessment):
    return [caution.severity for caution in assessment.cautions if caution.kind == "age_length_key"]


TWO_EVENTS = study_from(catches((0.15, 0.15)))
AGENCY = TWO_EVENTS.with_settings(estimate="agency")
SPLIT = Override(method="strata", length_breaks=(300,), by_sex=True)
SAMPLE = catches((0.2,)).drop(columns=["Tag", "Event"])
PASSES = (
    catches((0.2,))
    .drop(columns=["Tag", "Event"])
    .assign(Pass=lambda fish: np.digitize(fish.index % 7, [4, 6]) + 1)
)
PATHS = {
    "removal": study_of(
        ("passes.csv", PASSES[["Date", "Pass", LENGTH]].to_csv(index=False)),
        ("ages.csv", PASSES[["Date", LENGTH, "Age", "Sex"]].query("Age != ''").to_csv(index=False)),
    ),
    "aged fish listed apart": study_of(
        ("marks.csv", catches((0.15, 0.15)).drop(columns="Age").to_csv(index=False)),
        ("ages.csv", SAMPLE.query("Age != ''").to_csv(index=False)),
    ),
    "agency": AGENCY,
    "model": TWO_EVENTS.with_settings(estimate="model"),
    "override": TWO_EVENTS.with_choices("", override=SPLIT),
    "recapture rates": TWO_EVENTS.with_choices("", override=SPLIT, composition_weights="capture_probability"),
    "closed": study_from(catches((0.1, 0.1, 0.1))),
    "open": study_from(catches((0.15,) * 4, years=range(2031, 2035))),
    "no marks": study_from(SAMPLE),
    "beside a survey": study_of(
        ("marks.csv", catches((0.15, 0.15), seed=2)[["Event", "Date", "Tag"]].to_csv(index=False)),
        ("ages.csv", SAMPLE.to_csv(index=False)),
    ),
}


def test_a_key_by_hand():
    # 80 short fish, of which 3 in 4 aged are young; 20 long ones, of which 1 in 4 is.
    key = Key(np.repeat([205.0, 305.0], 4), np.array([0, 0, 0, 1, 0, 1, 1, 1]), np.ones(8), 2)
    measured = np.repeat([201.0, 290.0], [80, 20])
    young, old = key.shares(measured)
    assert (young.value, old.value) == pytest.approx((0.65, 0.35))
    assert young.variance == pytest.approx((0.64 + 0.04) * 0.1875 / 3 + (0.8 * 0.01 + 0.2 * 0.16) / 99)
    assert key.mean_lengths(key.band_shares(measured))[1].value == pytest.approx(
        (0.2 * 205 + 0.15 * 305) / 0.35
    )


@pytest.mark.parametrize("path", PATHS)
def test_old_fish_are_within_three_points_on_every_path(path):
    assessment = Assessment(PATHS[path])
    assert old_share(assessment) == pytest.approx(OLD_SHARE, abs=0.03)
    assert key_cautions(assessment) == ["note"]


@pytest.mark.parametrize("path", ["agency", "model", "override", "recapture rates", "closed", "removal"])
def test_numbers_at_age_add_up_to_the_estimate(path):
    study = PATHS[path]
    assessment = Assessment(study)
    for kind in ("age", "age_sex"):
        classes = assessment.surveys.composition("", kind).classes
        assert sum(age.abundance.value for age in classes) == pytest.approx(assessment.abundance.value)


def test_fish_with_no_length_are_not_shared_out_like_the_aged():
    fish = catches((0.15, 0.15))
    fish.loc[(fish.Age == "") & (fish.Tag % 3 == 0), LENGTH] = np.nan
    for estimate in ("agency", "model"):
        assessment = Assessment(study_from(fish).with_settings(estimate=estimate))
        assert old_share(assessment) == pytest.approx(OLD_SHARE, abs=0.04)


def test_the_standard_error_of_a_key_matches_its_spread():
    shares = []
    for seed in range(30):
        study = study_from(catches((0.12, 0.12), seed=seed)).with_settings(estimate="agency")
        shares.append(Assessment(study).surveys.composition("", "age").by_label()["4"].proportion)
    spread = np.std([share.value for share in shares], ddof=1)
    assert np.mean([share.se for share in shares]) == pytest.approx(spread, rel=0.3)


def test_a_random_subsample_keeps_its_own_shares():
    fish = catches((0.15, 0.15), at_random=True)
    assessment = Assessment(study_from(fish).with_settings(estimate="agency"))
    aged = fish[fish.Age != ""].drop_duplicates("Tag")
    assert old_share(assessment) == pytest.approx((aged.Age.astype(int) >= OLD_AGE).mean())
    assert not key_cautions(assessment)
    draw = np.random.default_rng(1)
    assert sum(chosen_by_length(draw.gamma(3, 50, 400), draw.random(400) < 0.2) for _ in range(500)) <= 4


def test_ages_from_a_selective_event_are_keyed_to_the_fair_one():
    fish = catches((lambda lengths: 0.5 * (lengths / 500) ** 2, 0.15), at_random=True)
    fish["Age"] = fish.Age.where(fish.Event == 1, "")
    assessment = Assessment(study_from(fish).with_settings(estimate="agency"))
    assert old_share(assessment) == pytest.approx(OLD_SHARE, abs=0.03)


@pytest.mark.parametrize("path", ["agency", "open", "no marks", "aged fish listed apart"])
def test_the_earlier_models_keep_their_shares_under_a_warning(path):
    assessment = Assessment(PATHS[path].with_settings(models="1.1"))
    assert old_share(assessment) > 2 * OLD_SHARE
    assert key_cautions(assessment) == ["warning"]


@pytest.mark.parametrize("path", ["agency", "model", "no marks"])
def test_lengths_at_age_and_growth_are_weighted(path):
    """Unweighted, the quota makes old fish seem longer than they are."""
    assessment = Assessment(PATHS[path])
    life, ages = assessment.life_history, np.arange(5, 9)
    unweighted = Assessment(PATHS[path].with_settings(models="1.1")).life_history
    assert np.mean(life.length_at_age["mean"][ages] - true_length(ages)) == pytest.approx(0, abs=6)
    assert np.mean(unweighted.length_at_age["mean"][ages] - true_length(ages)) > 6
    assert np.mean(life.growth.length_at(ages) - true_length(ages)) == pytest.approx(0, abs=6)
    if path != "no marks":
        means = assessment.surveys.composition("", "age").mean_lengths[3:7]
        assert np.mean([mean.value for mean in means] - true_length(ages)) == pytest.approx(0, abs=6)


@pytest.mark.parametrize("path", ["agency", "no marks"])
def test_the_catch_curve_takes_the_keyed_ages(path):
    counts, _ = age_samples(Assessment(PATHS[path]))["2031"]
    years_past_two = np.average(np.array(list(counts)) - 2, weights=list(counts.values()))
    assert years_past_two / (1 + years_past_two) == pytest.approx(SURVIVAL, abs=0.03)


def test_maturity_at_age_is_weighted():
    """Of the fish of age 4, the long quarter are mature. Twenty long and twenty short ones were aged."""
    lengths = np.repeat([300, 400], [300, 100]) + np.arange(400) % 10
    is_aged = (np.arange(400) % 300) < 20
    marked = pd.DataFrame({"Event": 1, "Date": "2031-06-10", "Tag": np.arange(1001, 1401), LENGTH: lengths})
    marked = marked.assign(Age=np.where(is_aged, "4", ""), Mature=np.where(lengths > 350, "Yes", "No"))
    unmarked = marked[::4].assign(Tag=lambda fish: fish.Tag + 5000, Age="")
    fish = pd.concat([marked, pd.concat([marked[::5], unmarked]).assign(Event=2, Date="2031-06-20")])
    maturity = Assessment(study_from(fish)).life_history.maturity("age")
    assert (maturity.examined.tolist(), maturity.mature.tolist()) == ([40], [pytest.approx(10)])
