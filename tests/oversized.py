"""Files just past each limit, by the words that their refusal must contain."""

import io
import zipfile

import openpyxl

from fishstock_core import limits
from tests.support import as_csv


def far_cell():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = "Tag", 1
    book.save(file)
    return file.getvalue()


def swollen():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(limits.UNPACKED_BYTES + 1))
    return file.getvalue()


OVERSIZED = {
    "the limit is 50 MB": lambda: bytes(limits.UPLOAD_BYTES + 1),
    "more than 500,000 rows": lambda: "Event,Tag,Length\n" + "1,1,300\n" * (limits.FISH + 1),
    "spans more than": far_cell,
    "unpacks to more than": swollen,
    "101 events": lambda: as_csv([(event, event, 300) for event in range(1, 102)]),
    "up to 100": lambda: "History,Fish\n" + "1" * 101 + ",4\n",
}
