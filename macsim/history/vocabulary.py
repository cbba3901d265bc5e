"""The words by which headers and dates are recognised, without case or accents.

A header in another language is no obstacle: columns are found by what they hold, and these words
only spare the user a question.
"""

from macsim.history.cells import fold

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "ιανουάριος φεβρουάριος μάρτιος απρίλιος μάιος ιούνιος ιούλιος αύγουστος σεπτέμβριος "
    "οκτώβριος νοέμβριος δεκέμβριος",
    "ιανουαρίου φεβρουαρίου μαρτίου απριλίου μαΐου ιουνίου ιουλίου αυγούστου σεπτεμβρίου "
    "οκτωβρίου νοεμβρίου δεκεμβρίου",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
)
_WEEKDAY_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday "
    "δευτέρα τρίτη τετάρτη πέμπτη παρασκευή σάββατο κυριακή "
    "lunedì martedì mercoledì giovedì venerdì sabato domenica "
    "lundi mardi mercredi jeudi vendredi samedi dimanche "
    "montag dienstag mittwoch donnerstag freitag samstag sonntag "
    "lunes martes miércoles jueves viernes sábado domingo"
)


def _words(text: str) -> frozenset[str]:
    return frozenset(map(fold, text.split()))


def _beginnings(word: str) -> list[str]:
    return [word[:length] for length in range(3, len(word) + 1)]


def _months() -> dict[str, int]:
    meanings: dict[str, set[int]] = {"mrz": {3}, "mrt": {3}}
    for names in _MONTH_NAMES:
        for month, name in enumerate(names.split(), 1):
            for beginning in _beginnings(fold(name)):
                meanings.setdefault(beginning, set()).add(month)
    return {word: min(months) for word, months in meanings.items() if len(months) == 1}


MONTHS = _months()
# Words that may stand in a date and add nothing to it.
DATE_FILLERS = _words("st nd rd th er of de del η").union(*map(_beginnings, _words(_WEEKDAY_NAMES)))

YEAR = _words("year yr έτος anno année jahr año ano jaar")
MONTH = _words("month μήνας mese mois monat mes maand")
WEEK = _words("week wk εβδομάδα settimana semaine woche kw semana")
DAY = _words("day ημέρα giorno jour tag día dag")
DATE = _words("date ημερομηνία data datum fecha tarih period περίοδος") | YEAR | MONTH | WEEK | DAY
ENDING = _words("end ending ended to λήξη fine fin ende")
REPORTED = _words(
    "report reported updated update published release revised extracted αναφοράς ενημέρωση "
    "ενημέρωσης aggiornamento rapport bericht stand informe"
)
SITE = _words(
    "site sites island islands location place port centre center camp hotspot region νησί νήσος "
    "τοποθεσία τόπος δομή κέντρο isola luogo porto località sito île lieu insel ort standort "
    "isla lugar puerto ilha eiland ada"
)
# Headers of numbers that are not people.
NOT_COUNTS = YEAR | MONTH | WEEK | DAY
NOT_COUNTS |= _words("id index row code quarter weekday lat latitude lon lng longitude")
ROW_NUMBER = frozenset(("", "n", "no", "nr", "α α", "column 1", "unnamed 0"))
RUNNING = _words("cumulative cumul cum running ytd cumulato cumulé kumuliert acumulado σωρευτικά")
UNFINISHED = _words("partial incomplete unfinished until μερικά έως parziale partiel parcial")


def mentions(text: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(fold(text).split())
