"""Bring the content of a study saved in an older format up to the current one."""

from typing import Any

FORMAT = 3
FIRST_WITH_RECIPES = 3
Content = dict[str, Any]


def migrated(content: Content, saved_format: int) -> Content:
    """A study's fields, as saved in `saved_format`, rewritten in the current format."""
    for step in _STEPS[saved_format - 1 :]:
        content = step(content)
    return content


def _from_format_1(content: Content) -> Content:
    """Format 1 calls surveys experiments. Its methods stay those of version 1.0.0, to keep its numbers."""
    return _with_key_renamed(content, "experiments", "surveys") | {
        "sources": [_source_of_format_1(source) for source in content.get("sources", [])],
        "settings": content.get("settings", {}) | {"estimate": "agency", "corrections": "chosen"},
        "yearly_estimates": "joint",
        "what_if": _what_if_of_format_1(content.get("what_if", {})),
    }


def _source_of_format_1(source: Content) -> Content:
    """A source file's fields in format 2.

    A file of counts becomes a "record" that is not read: format 1 copied its rows into the study, where they
    may have been edited.
    """
    old_holding = source.get("holds", "fish")
    holding = {"fish": "survey", "counts": "record"}.get(old_holding, old_holding)
    return _with_key_renamed(source, "experiment", "survey") | {"holds": holding, "unasked": True}


def _what_if_of_format_1(plan: Content) -> Content:
    """The what-if plan with a list of objectives: format 1's single one, unless the user never set it."""
    unset = {"measure": "mature", "number": None, "length_mm": None, "age": 5, "ceiling": 0.15, "chance": 0.8}
    objective = unset | plan.get("objective", {})
    other_fields = {key: field for key, field in plan.items() if key != "objective"}
    return {"objectives": [] if objective == unset else [objective]} | other_fields


def _from_format_2(content: Content) -> Content:
    """A pinned estimate keeps the models that gave it. Any other says so if today's models move it.

    `released/first_recipes.py` makes the recipes, once the files are loaded.
    """
    settings = content.get("settings", {})
    overrides = [choices.get("override") or {} for choices in content.get("surveys", {}).values()]
    has_chosen_a_model = any(override.get("method") in ("length_model", "average") for override in overrides)
    if has_chosen_a_model or settings.get("estimate", "automatic") != "automatic":
        return content | {"settings": settings | {"models": "1.1"}}
    return content | {"files_of_1_1": [source["name"] for source in content.get("sources", [])]}


def _with_key_renamed(content: Content, old_key: str, new_key: str) -> Content:
    return {new_key if key == old_key else key: field for key, field in content.items()}


# The step at index 0 takes format 1 to format 2, and so on.
_STEPS = (_from_format_1, _from_format_2)
