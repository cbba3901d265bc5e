import datetime as dt

import pytest

from macsim.errors import InputError
from macsim.reading.residents import read_residents


def read(rows):
    return read_residents(f"Date;Site;Residents|{rows}".replace("|", "\n").encode(), "f")


@pytest.mark.parametrize(
    "dates",
    [("2023-09-27", "2023-10-05"), ("27/09/2023", "05/10/2023"), ("9/27/2023", "10/5/2023")],
)
def test_one_date_settles_the_order_of_all(dates):
    assert read("{};Kos;1.250|{};Leros;90".format(*dates)) == [
        (dt.date(2023, 9, 27), "Kos", 1250),
        (dt.date(2023, 10, 5), "Leros", 90),
    ]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("01/01/2023;Kos;5|05/10/2023;Kos;6", "can't be told apart in row 3: '05/10/2023'"),
        ("27/09/2023;Kos;5|09/28/2023;Kos;6", "date can't be used in row 3: '09/28/2023'"),
        ("2023-09-27;;5", "site can't be used in row 2: a blank"),
        ("2023-09-27;Kos;n/a|2023-09-28;Kos;6", "residents can't be used in row 2: 'n/a'"),
        ("2023-09-27;Kos;5,5", "residents can't be used in row 2: '5,5'"),
    ],
)
def test_a_fault_names_its_cell(rows, cause):
    with pytest.raises(InputError, match=cause):
        read(rows)
