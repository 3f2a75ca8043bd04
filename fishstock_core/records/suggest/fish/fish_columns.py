"""Give a fish sheet's columns the roles that can be told without looking at any other sheet."""

import re
from dataclasses import replace

from fishstock_core.records import cells
from fishstock_core.records.columns import Column
from fishstock_core.records.inputs import Rules
from fishstock_core.records.layout import FISH, UNKNOWN, Layout
from fishstock_core.records.matching.gears import names_gears
from fishstock_core.records.questions import ask, reading
from fishstock_core.records.suggest.header_names import ROLES, loose_role_of, role_of

TAG_ROLES = ("tag", "tag_recovered", "second_tag")
MARK_ROLES = (*TAG_ROLES, "recap", "clip", "capture")
_CAPTURES = {
    "marked": r"m|mark(ed|ing)?( run)?|first|1 st",
    "unmarked": r"[cu]|un ?marked|captured?|catch|second|2 nd",
    "recaptured": r"r|recap\w*",
}
_AREA_RANK = ("area", "reach", "section", "cluster", "zone", "stratum", "site", "location")
_LOOSE_AREA = re.compile(rf"({'|'.join(_AREA_RANK)}) name")


def as_fish(layout: Layout, rules: Rules) -> Layout:
    """Its kind is FISH if it has tags, lengths, or marks by event; otherwise it is still UNKNOWN."""
    named = _columns_by_header(layout)
    if rules.length_column:
        wanted = [column for column in layout.cells if column.words == cells.words(rules.length_column)]
        named |= {"length": wanted} if wanted else {}
    for column in named.pop("", []):
        layout = layout.with_role(column, "", "Its values do not suit its header")
    for role, rivals in named.items():
        layout = _one_of(layout, role, [column for column in rivals if len(column.filled)] or rivals[:1])
    layout = _by_values(_with_capture(layout).as_chosen())
    return replace(layout, kind=FISH if _holds_fish(layout) or layout.reading.kind == FISH else UNKNOWN)


def _columns_by_header(layout: Layout) -> dict[str, list[Column]]:
    """By role, the columns whose headers name or mention it. Those that their values belie are under ""."""
    named: dict[str, list[Column]] = {}
    for column in layout.cells:
        if role := role_of(column.header):
            named.setdefault(_as_values_show(column, role), []).append(column)
    taken = set(named) | ({"tag"} if "tag_recovered" in named else set())
    for column in layout.cells:
        role = None if role_of(column.header) else loose_role_of(column.header)
        is_wanted = role not in taken or role == "clip" or (role == "tag" and column.could_be_tags)
        if role and is_wanted and _as_values_show(column, role) == role:
            named.setdefault(role, []).append(column)
    return named


def _holds_fish(layout: Layout) -> bool:
    """Whether it has tags, lengths, or marks by event; or is a blank form for them."""
    if not any(len(column.filled) for column in layout.cells):
        return bool({"tag", "length"} & set(layout.columns))
    roles = {role for role, index in layout.columns.items() if len(layout.cells[index].filled)}
    has_marks_by_event = roles & {"recap", "clip"} and roles & {"event", "date"}
    return bool(roles & {*TAG_ROLES, "length", "capture"} or has_marks_by_event)


def capture_of(text: str) -> str:
    """ "marked", "unmarked" or "recaptured" for a code such as M, C or R; otherwise ""."""
    return next((name for name, pattern in _CAPTURES.items() if re.fullmatch(pattern, cells.words(text))), "")


def _with_capture(layout: Layout) -> Layout:
    """M, C and R in one column give both the event and the recaptures."""
    for column in layout.cells:
        has_few_codes = len(column.distinct) <= 6 and len(column.filled) > 10
        is_only_event = all(event is column for event in layout.all_of("event"))
        if has_few_codes and is_only_event and set(map(capture_of, column.distinct)) == set(_CAPTURES):
            return layout.with_role(column, "capture", "Told from its values")
    return layout


def _as_values_show(column: Column, role: str) -> str:
    """The role, if the values allow it; another that they plainly show; or ""."""
    if not len(column.filled):
        return role
    if role in ("recap", "clip") and _holds_tags_not_flags(column):
        return "tag_recovered" if role == "recap" else "tag"
    if role in TAG_ROLES:
        return _tag_role_as_values_show(column, role)
    if role == "age" and role_of(column.header) is None and not column.mostly(cells.age, 0.7):
        return ""
    if role == "length" and not _has_digits(column):
        return ""
    return "fish_number" if role == "count" and column.is_serial else role


def _holds_tags_not_flags(column: Column) -> bool:
    """A few whole numbers under "Marked" are counts, not tags."""
    if column.is_yes_or_no or len(column.distinct) <= 3:
        return False
    return column.could_be_tags and (len(column.body) > 12 or not column.is_whole)


def _tag_role_as_values_show(column: Column, role: str) -> str:
    """Under a tag's header, yes and no are a flag, and phrases with no digits are remarks."""
    if column.is_yes_or_no and set(column.distinct) != {"1"}:
        return "recap" if role == "tag_recovered" else "clip"
    is_phrases = not _has_digits(column) and any(" " in text for text in column.distinct)
    return "" if is_phrases and "number" in map(cells.tag_kind, column.distinct) else role


def _has_digits(column: Column) -> bool:
    return any(re.search(r"\d", text) for text in column.distinct)


def _one_of(layout: Layout, role: str, rivals: list[Column]) -> Layout:
    """Give the role to the likeliest of the columns that could have it, asking if that is the user's call."""
    clips_seen = [
        clip for clip in rivals if re.search("found|seen|observed|present|existing|old", clip.words)
    ]
    if role == "clip" and len(clips_seen) == 1 < len(rivals) and layout.may_take("recap"):
        layout = layout.with_role(clips_seen[0], "recap", "A clip that was found shows a recapture")
        rivals = [clip for clip in rivals if clip not in clips_seen]
    first, *others = _likeliest_first(role, rivals)
    layout = layout.with_role(first, role)
    for other in others:
        if role in TAG_ROLES and other.could_be_tags and layout.may_take("second_tag"):
            layout = layout.with_role(other, "second_tag", "Either tag identifies the fish")
        else:
            layout = layout.with_role(other, "", f"{first.name} is read as the {ROLES[role][0].lower()}")
    return _asking_which(layout, role, rivals) if others and role in ("length", "event") else layout


def _likeliest_first(role: str, rivals: list[Column]) -> list[Column]:
    if role == "area":
        return sorted(rivals, key=_area_rank)
    if role == "tag":
        return sorted(rivals, key=lambda column: (not column.could_be_tags, -len(column.filled)))
    return rivals


def _area_rank(column: Column) -> int:
    return min(_AREA_RANK.index(word) for word in column.words.split() if word in _AREA_RANK)


def _asking_which(layout: Layout, role: str, rivals: list[Column]) -> Layout:
    """The layout with the question of which column has the role, unless the user has said."""
    if role in layout.reading.columns or role in layout.reading.roles.values():
        return layout
    title = ROLES[role][0].lower()
    options = [
        reading(column.header, f"The {title} is {column.name}", layout.grid, roles={column.index: role})
        for column in rivals
    ]
    text = f"{' and '.join(column.name for column in rivals)} could each be the {title}. Which is it?"
    return layout.asking(ask(f"{role}-column", layout.grid, text, options))


def _by_values(layout: Layout) -> Layout:
    """Give roles to the columns whose values could hardly be anything else."""
    if "day" in layout.columns and ("month" not in layout.columns or "date" in layout.columns):
        layout = layout.with_role(layout.cells[layout.columns["day"]], "")
    for column in layout.unread:
        if layout.evidence.get(column.index):
            continue
        named_event = layout.column("event")
        if named_event and named_event.index not in layout.reading.roles and _rivals(named_event, column):
            layout = _one_of(layout, "event", [named_event, column])
        elif role := next(filter(layout.may_take, _roles_shown(layout, column)), None):
            layout = layout.with_role(column, role, "Told from its values")
    return layout


def _rivals(named_event: Column, column: Column) -> bool:
    """Whether a column says "mark" and "recapture" in blocks that cut across the named event's."""
    return (
        _names_events(column)
        and len(_in_lower_case(column)) > 1
        and column.in_blocks
        and not named_event.mostly(cells.names_an_event)
        and len(set(zip(named_event.values, column.values)) - {("", "")}) > len(named_event.distinct)
    )


def _roles_shown(layout: Layout, column: Column) -> list[str]:
    """The roles that a column's values show, the likeliest first."""
    labels = _in_lower_case(column)
    has_few_labels = len(column.distinct) <= len(column.filled) / 10
    is_shown = {
        "area": has_few_labels and _LOOSE_AREA.fullmatch(column.words),
        "sex": _are_sexes(labels),
        "event": _names_events(column),
        "gear": _is_gear(layout, column),
        "year": "date" not in layout.columns and has_few_labels and _holds_blocks_of_years(column),
        "recap": labels in ({"n", "r"}, {"new", "recap"}, {"new", "recapture"}),
        "comment": not column.header and any(re.search("[a-z]{3}", text) for text in labels),
        "died": labels & {"mort", "mortality"},
        "fish_number": {*TAG_ROLES} & set(layout.columns) and column.is_serial and column.numbers[0] == 1,
    }
    return [role for role, shown in is_shown.items() if shown]


def _is_gear(layout: Layout, column: Column) -> bool:
    """With no column of events, gears that follow one another may be what tells the events apart."""
    if not names_gears(column.header, column.distinct):
        return False
    return "event" in layout.columns or len(column.distinct) == 1 or not column.in_blocks


def _in_lower_case(column: Column) -> set[str]:
    return {text.lower() for text in column.distinct}


def _are_sexes(labels: set[str]) -> bool:
    has_both = bool(labels & {"f", "female"} and labels & {"m", "male"})
    return has_both and len(labels) <= 5 and labels <= {"m", "f", "u", "male", "female", "unknown", "unk"}


def _names_events(column: Column) -> bool:
    """A lone "M" or "R" may be a sex or a flag."""
    labels = _in_lower_case(column)
    return len(labels) <= 12 and labels not in ({"m"}, {"r"}) and column.mostly(cells.names_an_event, 1)


def _holds_blocks_of_years(column: Column) -> bool:
    return len(column.distinct) > 1 and column.is_years and column.in_blocks
