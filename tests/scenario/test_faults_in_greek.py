import pickle

import pytest

from macsim.language.choice import using
from macsim.scenario.editing import change
from macsim.scenario.files import load_preset
from macsim.scenario.validation import ScenarioError


def refusal(values):
    with pytest.raises(ScenarioError) as refused:
        change(load_preset("aegean-2023"), values)
    return refused.value


@pytest.mark.parametrize(
    ("values", "english", "greek"),
    [
        ({"sites.Kos.share": 1.5}, "'Kos'): is 1.5, past the limit", "'Kos'): είναι 1,5, πάνω"),
        ({"costs.alpha1": "3"}, "must be a number", "πρέπει να είναι αριθμός"),
        (
            {"events": [{"period": 2, "site": "Kos", "places_lost": 90_000}]},
            "Kos would lose 90,000 places",
            "«Κως» θα έχανε 90.000 θέσεις",
        ),
    ],
)
def test_a_fault_is_told_in_the_language_of_whoever_reads_it(values, english, greek):
    with using("el"):
        raised_in_greek = refusal(values)
    for error in (refusal(values), pickle.loads(pickle.dumps(raised_in_greek))):
        assert english in str(error)
        with using("el"):
            assert greek in str(error)
            assert str(error) == str(error.faults[0])
