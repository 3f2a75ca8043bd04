"""A few of the kills of benchmarks/crashes.py, and a disk that takes no more."""

import subprocess
import sys

import pytest

from tests.support import ROOT

ONLY_SO_LARGE = """
import resource, signal
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
_, most = resource.getrlimit(resource.RLIMIT_FSIZE)
resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, most))
cause = fill_disk(folder, lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most, most)))
assert "cannot be written" in cause
"""


@pytest.mark.parametrize(
    "trial",
    [
        "kill_saves(folder, 12, seed=2)",
        "[kill_migration(folder / str(seed), seed) for seed in range(4)]",
        ONLY_SO_LARGE,
    ],
    ids=["saves", "migration", "disk"],
)
def test_nothing_that_was_reported_as_saved_is_lost(trial, tmp_path):
    """Each runs in a process of its own, since it forks or sets a limit."""
    program = f"from benchmarks.crashes import *\nfolder = Path(sys.argv[1])\n{trial}"
    run = subprocess.run([sys.executable, "-c", program, tmp_path], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
