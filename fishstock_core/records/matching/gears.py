"""The names that crews give to their gear."""

import re
from collections.abc import Iterable

from fishstock_core.records import cells

_HEADER = re.compile(
    r"((capture|catch|fishing|survey) )?(method|technique|net|trap|type)( (type|code|used))?"
)
# As `gear_key` spells them.
_KNOWN = re.compile(
    r"(boat|backpack|raft|barge)?(electrofish(ing|er)?|electroshock(ing|er)?|efish(ing)?|shock(ing|er))"
    r"|(gill|fyke|hoop|trammel|tangle|trap|dip|cast|drift|set|pound|minnow|screw)(net(ting)?|trap)"
    r"|gill|fyke|hoop|trammel|tangle|trap|net|weir|fishwheel|trawl|(beach|purse)?sein(e|ing)(net)?"
    r"|angl(ing|ed)|(hook|rod)(and|&|/)?(line|reel)|(long|set|trot|jug)line"
    r"|fn|gn|hn|tn|ef|h[&/]?l"
)


def gear_key(label: str) -> str:
    """What spellings of one gear share: "Gill nets" and "gill-net" give "gillnet". Numbers stay apart."""
    singular = re.sub(r"(?<=[a-z]{3})s\b|(?<=x)es\b", "", cells.label_key(label))
    return re.sub(r"(?<!\d)[\s_–-]+|[\s_–-]+(?!\d)", "", singular) or label


def names_gears(header: str, labels: Iterable[str]) -> bool:
    """Whether a header such as "Method" or "Net" stands over nothing but known gears."""
    if not _HEADER.fullmatch(cells.words(header)):
        return False
    keys = {gear_key(label) for label in labels if label}
    return bool(keys) and all(map(_KNOWN.fullmatch, keys))
