"""The files that ship beside the code: pages, example studies and presets."""

import json
from pathlib import Path

from fishstock_core.errors import InputError
from fishstock_core.study.archive import SUFFIX, open_study
from fishstock_core.study.model import Study

_HERE = Path(__file__).resolve().parent
ROOT = _HERE / "_bundle" if (_HERE / "_bundle").is_dir() else _HERE.parent

_PRESETS = json.loads((ROOT / "data" / "presets.json").read_text(encoding="utf-8"))
SIZE_CATEGORIES: dict[str, dict[str, float]] = _PRESETS["size_categories"]
EXAMPLES: dict[str, dict[str, str]] = {example["name"]: example for example in _PRESETS["examples"]}
SAMPLE = "made-up-sample"


def open_example(name: str) -> Study:
    if name not in (*EXAMPLES, SAMPLE):
        raise InputError(f"There is no example called '{name}'. Choose one of: {', '.join(EXAMPLES)}.")
    return open_study(name, (ROOT / "data" / "examples" / f"{name}{SUFFIX}").read_bytes())
