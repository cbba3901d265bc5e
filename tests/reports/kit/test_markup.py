import re

import pytest

from macsim.reports.kit import markup


@pytest.mark.parametrize(
    "sentences",
    [
        ["It peaks at 1.2 million.", "1 future in 10 has more."],
        ["Περίπου 1,2 εκατ. άτομα χωρίς θέση.", "Εντός Μαΐου, 2 εκατ. (από 1 εκατ.)."],
        ["Φτάνουν τα 1,2 εκατ.", "Έπειτα μειώνονται."],
    ],
)
def test_a_headline_breaks_between_sentences_and_not_after_an_abbreviation(sentences):
    assert re.findall("<span>(.*?)</span>", markup.headline(" ".join(sentences))) == sentences
