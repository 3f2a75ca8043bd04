"""Where Fishstock keeps what it saves."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    return Path(os.environ.get("FISHSTOCK_HOME") or platformdirs.user_data_dir("fishstock"))
