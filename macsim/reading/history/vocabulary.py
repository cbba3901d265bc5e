"""The words by which headers are recognised, without case or accents.

A header in another language is no obstacle: columns are found by what they hold, and these words
only spare the user a question.
"""

from macsim.reading.sheets.cells import fold
from macsim.reading.sheets.month_names import word_set

YEAR = word_set("year yr έτος anno année jahr año ano jaar")
MONTH = word_set("month μήνας mese mois monat mes maand")
WEEK = word_set("week wk εβδομάδα settimana semaine woche kw semana")
DAY = word_set("day ημέρα giorno jour tag día dag")
DATE = (
    word_set("date ημερομηνία data datum fecha tarih period περίοδος") | YEAR | MONTH | WEEK | DAY
)
ENDING = word_set("end ending ended to λήξη fine fin ende")
REPORTED = word_set(
    "report reported updated update published release revised extracted αναφοράς ενημέρωση "
    "ενημέρωσης aggiornamento rapport bericht stand informe"
)
SITE = word_set(
    "site sites island islands location place port centre center camp hotspot region νησί νήσος "
    "τοποθεσία τόπος δομή κέντρο isola luogo porto località sito île lieu insel ort standort "
    "isla lugar puerto ilha eiland ada"
)
# Headers of numbers that are not people.
NOT_COUNTS = YEAR | MONTH | WEEK | DAY
NOT_COUNTS |= word_set("id index row code quarter weekday lat latitude lon lng longitude")
ROW_NUMBER = frozenset(("", "n", "no", "nr", "α α", "column 1", "unnamed 0"))
RUNNING = word_set("cumulative cumul cum running ytd cumulato cumulé kumuliert acumulado σωρευτικά")
UNFINISHED = word_set("partial incomplete unfinished until μερικά έως parziale partiel parcial")


def mentions(text: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(fold(text).split())
