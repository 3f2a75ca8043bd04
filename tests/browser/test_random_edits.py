"""Whatever a person does, the saved study has the edits that they made and no others, and the page shows it.

FISHSTOCK_SEEDS=0:200 runs those seeds in place of the first few.
"""

import os
import random

import pytest

from tests.browser.editor import Editor
from tests.browser.moves import WEIGHTS

SEEDS = range(*map(int, os.environ.get("FISHSTOCK_SEEDS", "0:4").split(":")))
MOVES = 8


@pytest.mark.parametrize("seed", SEEDS)
def test_the_saved_study_and_the_controls_match_the_edits_made(seed, page, server):
    chance = random.Random(seed)
    editor = Editor(page, server)
    for move in chance.choices(list(WEIGHTS), list(WEIGHTS.values()), k=MOVES):
        print(move.__name__)
        move(editor, chance)
        editor.check()
