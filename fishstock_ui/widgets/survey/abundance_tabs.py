"""The Abundance page's tabs."""

from functools import partial

import numpy as np
import streamlit as st

from fishstock_core.messages import length_title
from fishstock_core.survey.interface import SeasonSurvey
from fishstock_ui.exhibits.survey import abundance
from fishstock_ui.exhibits.survey.registry import exhibits_of
from fishstock_ui.widgets import controls, state
from fishstock_ui.widgets.display import show, tabs
from fishstock_ui.widgets.survey import audit_tab
from fishstock_ui.widgets.survey.registry import controls_of

_TYPICAL_LENGTH_MM = 300


def draw(survey: SeasonSurvey) -> None:
    """Draw the tabs that every design has, with the design's own before the settings."""
    tabs(
        {
            "The estimate": partial(_estimate, survey),
            "At or above a length": partial(_above_length, survey),
            **controls_of(survey).abundance_tabs(),
            "Audit": partial(audit_tab.draw, survey),
            "Settings and override": partial(_settings, survey),
        }
    )


def _estimate(survey: SeasonSurvey) -> None:
    exhibits = exhibits_of(survey)
    show(exhibits.estimates() + abundance.reasons(survey) + exhibits.equations(), survey.origin)


def _above_length(survey: SeasonSurvey) -> None:
    """Draw the number of fish from a length up: the user's length, or else a typical one."""
    typical = _typical_length(survey)
    controls.section("settings").length(
        "at_or_above",
        length_title("Fish at or above this length"),
        f"Such as {state.ruler().shown(typical):g}",
        width=320,
        help="Such as the legal size. Once entered, it is also in the summary and the reports.",
    )
    show(partial(abundance.above_length, survey, survey.settings.at_or_above or typical), survey.origin)


def _typical_length(survey: SeasonSurvey) -> int:
    """The median length of the survey's fish in mm, rounded down to a multiple of ten."""
    lengths = survey.fish.length[np.isfinite(survey.fish.length)]
    return int(np.median(lengths)) // 10 * 10 if len(lengths) else _TYPICAL_LENGTH_MM


def _settings(survey: SeasonSurvey) -> None:
    design, settings = controls_of(survey), controls.section("settings")
    formula_column, length_column, level_column, objective_column = st.columns(4)
    with formula_column:
        design.formula()
    with length_column:
        controls.minimum_length()
    with level_column:
        settings.percent("level", "Confidence level", 50, 99)
    with objective_column:
        settings.percent("precision_objective", "Precision objective (±)", 5, 50)
    design.override()
