"""An age-length key for a plain list of fish: a sample with no marks, or one year of an open population."""

import numpy as np
import pandas as pd

from fishstock_core.estimate import Estimate
from fishstock_core.methods.life_history.aged_subsample import Key, chosen_by_length, key_weights
from fishstock_core.records.tables.count_tables import Row


def aged_by_length(fish: pd.DataFrame) -> bool:
    """Whether these fish, which have a `length` and an `age`, were chosen for ageing by their length."""
    return chosen_by_length(fish.length.to_numpy(dtype=float), (fish.age != "").to_numpy())


def keyed_shares(lengths: pd.Series, labels: pd.Series) -> dict[str, Estimate]:
    """The share of the measured fish in each class. `labels` are "" for the fish that were not aged."""
    measured = lengths.notna()
    aged = measured & (labels != "")
    codes, names = pd.factorize(labels[aged])
    key = Key(lengths[aged].to_numpy(dtype=float), codes, np.ones(len(codes)), len(names))
    return dict(zip(names, key.shares(lengths[measured].to_numpy(dtype=float))))


def weights_of(fish: pd.DataFrame) -> pd.Series:
    """The weights that make the aged fish stand for all those measured; 1 if they are a random sample."""
    return pd.Series(key_weights(fish.length.to_numpy(dtype=float), (fish.age != "").to_numpy()), fish.index)


def lengths_by_age(ages: pd.Series, lengths: pd.Series, weights: pd.Series) -> pd.DataFrame:
    """By age: the fish `sampled`, the `effective` size of that sample, and its weighted `mean` and `sd`."""
    total_weight = weights.groupby(ages).sum()
    effective = total_weight**2 / (weights**2).groupby(ages).sum()
    mean = (weights * lengths).groupby(ages).sum() / total_weight
    spread = (weights * (lengths - ages.map(mean)) ** 2).groupby(ages).sum() / total_weight
    sd = (spread * effective / (effective - 1).where(effective > 1 + 1e-9)) ** 0.5
    return pd.DataFrame(
        {"sampled": ages.groupby(ages).size(), "mean": mean, "sd": sd, "effective": effective}
    )


def keyed_tables(tables: dict[str, list[Row]], fish: pd.DataFrame) -> dict[str, list[Row]]:
    """A sample's count tables, with its ages and its lengths at age made to stand for all its fish."""
    fish = fish.reset_index(drop=True)
    shares = keyed_shares(fish.length, (fish.sex + " " + fish.age).where(fish.age != "", ""))
    measured, age_rows = int(fish.length.count()), []
    for row in tables["age_counts"]:
        class_share = shares.get(f"{row['sex']} {row['age']}", Estimate(0.0, 0.0))
        adjusted = {
            "adjusted_abundance": class_share.value * measured,
            "adjusted_proportion_se": class_share.se,
        }
        age_rows.append(row | adjusted)
    keyed = tables | {"age_counts": age_rows}
    if "length_at_age" in tables:
        aged = fish.assign(weight=weights_of(fish)).dropna(subset="length")
        at_age = lengths_by_age(aged.age, aged.length, aged.weight)
        keyed["length_at_age"] = [
            row | {"mean_length_mm": at_age["mean"][row["age"]], "sd_mm": at_age.sd[row["age"]]}
            for row in tables["length_at_age"]
        ]
    return keyed
