"""Suggest a role for a column of a fish sheet from its header. The column's values may overrule it."""

import re
from functools import lru_cache

from fishstock_core.records import cells

_NUMBER = r"( (number|num|no|nbr|id|code))?"
_JOINED = r"(tag|pit|floy)(tag|num|no|id|number|code)"
_TAG = rf"((floy|pit|jaw|anchor|spaghetti|t bar)( tag)?|tag|{_JOINED}){_NUMBER}"
_LENGTH = (
    r"((fish|measured|fork|total|standard) )?(length|len|lgth|lngth|size)( (fl|tl|fork|total|standard))?"
    r"|fl|tl|sl|fork|mef|metf|mefl|meft|mid ?eye.*|forklength|totallength"
)
_UNIT = r"(mm|cm|in|inch|inches|millimeters|centimeters)"
# Role: (what a user calls it, the headers that mean it). Headers are matched as plain lower-case words.
ROLES = {
    "tag": ("Tag number", rf"((mark|marked|marking|new|applied|release) )?{_TAG}( (applied|out|released))?"),
    "tag_recovered": (
        "Tag recovered",
        rf"(recap|recapture|recaptured|recovered|recovery|old|existing) {_TAG}|{_TAG} "
        r"(recovered|recaptured|recap|in)|recap(ture)? (number|num|no)",
    ),
    "second_tag": ("Second tag", r"(second|secondary|other) tag.*"),
    "length": ("Length", rf"({_LENGTH})( in)?( {_UNIT})?( (fl|tl|fork|total|standard))?"),
    "event": (
        "Event",
        rf"((sampling|sample|capture) )?(event|occasion|pass|period)( type)?( name)?{_NUMBER}",
    ),
    "date": (
        "Date",
        r"((capture|sample|sampling|catch) )?date( (time|captured|sampled|caught))?( [mdy ]+)?|datetime",
    ),
    "year": ("Year", r"((sample|sampling|survey|study|capture) )?(year|yr)"),
    "month": ("Month", r"month|mon|mo"),
    "day": ("Day of the month", r"day"),
    "area": (
        "Area",
        rf"((river|sample|capture) )?(area|reach|section|cluster|zone|site|location|stratum){_NUMBER}",
    ),
    "water": (
        "Lake or river",
        r"(lake|pond|reservoir|stream|river|creek|water ?body|population|stock)( name)?",
    ),
    "sex": ("Sex", r"sex( m f)?|gender"),
    "age": ("Age", r"((scale|otolith|total) )?age( (class|years|yr|yrs))?"),
    "gear": (
        "Gear",
        r"(capture |sampling )?gear( type| code| used)?|(capture|sampling|collection) method|(net|trap) type",
    ),
    "recap": (
        "Recapture flag",
        r"(is )?re ?cap(ture)?d?s?( y n| 0 1| flag| status)?|previously (marked|caught|captured)",
    ),
    "capture": ("Marked, unmarked or recaptured", r"(?!)"),
    "clip": (
        "Fin clip or batch mark",
        r"((fin|ad|adipose|caudal|batch|secondary) )?(clip|clipped|finclip|punch|punched|mark|marked|dye|vie)"
        r"( (type|code|present|found|seen|observed|y n|given|applied))?",
    ),
    "died": ("Died", r"(mort|mortality|dead|died|killed)( y n)?|fate|disposition"),
    "colour": ("Tag color", r"((tag|floy) )?colou?r"),
    "species": ("Species", r"species( code| name)?|spp?|common name"),
    "weight": ("Weight", r"(weight|wt|wgt|wght|mass)( (g|grams|kg|lb|lbs|oz))?"),
    "mature": ("Mature", r"mature( y n)?|maturity"),
    "latitude": ("Latitude", r"lat(itude)?( (wgs|nad) \d+| dd| n)?"),
    "longitude": ("Longitude", r"(lon|long|lng|longitude)( (wgs|nad) \d+| dd| w)?"),
    "river_km": ("River kilometer", r"rkm|km|river (km|kilometers?|kilometres?)"),
    "fish_number": ("Fish number", r"(fish|sample|specimen) (number|num|no|id)|unique( id)?"),
    "count": ("Fish in the row", r"count|freq|frequency|(number|no) of fish|fish count|quantity|qty|tally"),
    "comment": ("Comments", r"comments?|notes?|remarks?"),
}
_PATTERNS = {role: re.compile(pattern) for role, (_, pattern) in ROLES.items()}
_LOOSE = {
    "tag": r"\b(tag|floy|pit)\b",
    "length": r"\b(length|fl)\b",
    "date": r"\b(date|dt|datetime)\b|date$",
    "age": r"\bage\b",
}
_DERIVED = re.compile(
    r"corrected|adjusted|strat|class|growth|\be \d|colou?r|type|loss|lost|scar|clip|mean|net|trap|area"
    r"|\b(m|km|ft|mi|reach|site|section|error|reader|method|structure)\b"
)
# Such a header may mean an event or a tag, or something else altogether.
EVENT_WORDS = re.compile(
    r"(run|sample|trip|session|survey|visit|night|haul|round|time|week|stage|phase|t)\b.*"
)
TAG_WORDS = re.compile(r".*\b(id|code|mark|recover\w*|recap\w*|return\w*|old|previous|prior|existing)\b.*")
ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")


@lru_cache(maxsize=4096)
def role_of(header: str) -> str | None:
    text = cells.words(header) if len(header) < 80 else ""
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(text)), None)


def loose_role_of(header: str) -> str | None:
    """For a header that only mentions a tag, a length or a date, and is not worked out from one."""
    text = cells.words(header)
    if len(header) < 40 and re.search(r"\b(clip|clipped|punch)\b", text):
        return "clip"
    if len(header) >= 40 or _DERIVED.search(text):
        return None
    return next((role for role, pattern in _LOOSE.items() if re.search(pattern, text)), None)
