"""The words that may stand in a date, without case or accents."""

from macsim.reading.sheets.cells import fold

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
    "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad "
    "grudzień",
    "januari februari mars april maj juni juli augusti september oktober november december",
    "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie "
    "decembrie",
)
_WEEKDAY_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday "
    "δευτέρα τρίτη τετάρτη πέμπτη παρασκευή σάββατο κυριακή "
    "lunedì martedì mercoledì giovedì venerdì sabato domenica "
    "lundi mardi mercredi jeudi vendredi samedi dimanche "
    "montag dienstag mittwoch donnerstag freitag samstag sonntag "
    "lunes martes miércoles jueves viernes sábado domingo "
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag"
)


def word_set(text: str) -> frozenset[str]:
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
DATE_FILLERS = word_set("st nd rd th er of de del η mo di mi do fr sa so").union(
    *map(_beginnings, word_set(_WEEKDAY_NAMES))
)
