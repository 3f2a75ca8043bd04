"""The reduced data, as MARK and R would read them."""

import math
import re

import pytest

from fishstock_ui.export.audit_files import data_files, to_inp
from tests.ui.audit.by_hand import histories, made_up


def records(content):
    """The records of a file for MARK, whose comments run from /* to the next */."""
    text = re.sub(r"(?s)/\*.*?\*/", "", content.decode("ascii"))
    *ended, rest = text.split(";")
    assert not rest.strip()
    return [record.split() for record in ended]


def test_histories_keep_their_zeros_and_their_losses_on_capture():
    assert records(to_inp(histories(("011", 1_200_000), ("100", -2.0)), "A lake")) == [
        ["011", "1200000"],
        ["100", "-2"],
    ]


def test_labels_become_groups_and_a_missing_covariate_its_mean():
    rows = (("10", 3, "F", 300.0), ("11", 2, "M", math.nan), ("01", 1, "F", 400.0))
    content = to_inp(histories(*rows, columns=("Sex", "Length")), "A lake")
    # The mean is of the fish: (3 × 300 + 400) / 4.
    assert records(content) == [["10", "3", "0", "300"], ["11", "0", "2", "325"], ["01", "1", "0", "400"]]
    for comment in (b"Occasions: 2. Groups: 2. Covariates: 1.", b"Group 2: Sex M", b"mean of 325"):
        assert comment in content


@pytest.mark.parametrize("label", ["*/ 11 9; /*", "**//", "/*/", "a\n11 9;", "\uff0a\uff0f 11 9;", "Øvre*"])
def test_no_label_can_end_a_comment_or_add_a_record(label):
    content = to_inp(histories(("10", 3, label), columns=(label,)), label)
    assert records(content) == [["10", "3"]]
    assert content.count(b";") == 1
    assert all(line.count(b"/*") == line.count(b"*/") <= 1 for line in content.splitlines())


def test_labels_are_text_in_the_counts_and_only_comments_in_the_lines_of_r():
    _, for_recapr = data_files(made_up('Lake"\rprint(1)\nprint(2)'))
    assert for_recapr["data-2-counts.csv"].decode("utf-8-sig") == "Area,n1,n2,m2\r\n'=Upper,99,99,9\r\n"
    lines = for_recapr["data-2-counts.R"].decode().splitlines()
    assert [line for line in lines if not line.startswith("#")] == [
        "library(recapr)",
        'counts <- read.csv("data-2-counts.csv", fileEncoding = "UTF-8-BOM", check.names = FALSE)',
        "NChapman(counts$n1, counts$n2, counts$m2)",
    ]
