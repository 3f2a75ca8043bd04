"""Capture histories in the numbers that known rates lead one to expect. They use no Fishstock code."""

from itertools import product


def expected_histories(survival, capture=0.3, fish=4000, recruits=1000):
    """`fish` are there in the first year, and `recruits` join them in each later one."""
    years, histories = len(survival) + 1, {}
    for seen in product((0, 1), repeat=years):
        alive = dead = 0.0
        for year, is_seen in enumerate(seen):
            if year:
                alive, dead = alive * survival[year - 1], dead + alive * (1 - survival[year - 1])
            if not any(seen[:year]):
                alive += recruits if year else fish
            alive, dead = (alive * capture, 0.0) if is_seen else (alive * (1 - capture), dead)
        if any(seen) and round(alive + dead):
            histories["".join(map(str, seen))] = round(alive + dead)
    return histories
