"""Put a benchmark's table into the docs, between its two marker comments."""

import re
from collections.abc import Sequence
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"


def write_table(page: str, marker: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    table = "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
    print(table)
    path = DOCS / page
    pattern = rf"(?s)(?<=<!-- {marker} -->\n).*?(?=<!-- /{marker} -->)"
    path.write_text(
        re.sub(pattern, lambda _: table + "\n", path.read_text(encoding="utf-8")), encoding="utf-8"
    )
