"""What a page says of itself in a hidden box, so that a new session can tell what a person changed on it."""

import time
import zlib
from collections.abc import Mapping
from typing import Any

import streamlit as st
from pydantic import BaseModel, ValidationError

from fishstock_ui.widgets.binding.inbox import STAMP


class Stamp(BaseModel):
    """The `study` or `example` on a page, and what was `opened` on it, such as a proposal's editor.

    `version` is the saved one that it showed, and `is_exact` is false if it also showed unsaved changes.
    `controls` gives, by each control's key, its widget's key and the `digest` of the value that it held.
    """

    study: str | None
    example: str | None
    version: int | None
    is_exact: bool
    survey: str | None
    opened: dict[str, int]
    controls: dict[str, tuple[str, int]]

    def draw(self) -> None:
        with st.container(key="stamp"):
            st.text_input("Page stamp", self.model_dump_json(), key=f"{STAMP}{time.time_ns()}", disabled=True)


def latest(values: Mapping[str, Any]) -> Stamp | None:
    """The newest stamp among the values that a browser sent."""
    keys = [key for key in values if key.startswith(STAMP)]
    try:
        return Stamp.model_validate_json(values[max(keys)]) if keys else None
    except ValidationError:
        return None


def digest(value: Any) -> int:
    """A check number for a widget's value, which is the same as the script has it and as the browser does."""
    parts = value if isinstance(value, list) else [value]
    plain = [float(part) if isinstance(part, int | float) else str(part) for part in parts]
    return zlib.crc32(repr(plain).encode())
