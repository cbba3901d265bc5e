"""The words by which headers are recognised, without case or accents.

A header in another language is no obstacle: columns are found by what they hold, and these words
only spare the user a question, or prompt one. A word that ends in * stands for all that begin so.
"""

import re

from macsim.reading.sheets.cells import fold
from macsim.reading.sheets.times import LOCALES


class Words:
    """Called with a text, whether that mentions any of them. An underscore joins a phrase."""

    def __init__(self, words: str) -> None:
        choices = (fold(word) + r"\w*" * word.endswith("*") for word in words.split())
        self._pattern = re.compile(rf"\b({'|'.join(choices)})\b")

    def __call__(self, text: str) -> bool:
        return self._pattern.search(fold(text)) is not None

    def begin(self, text: str) -> bool:
        return self._pattern.match(fold(text)) is not None

    def are_all_of(self, text: str) -> bool:
        return self._pattern.fullmatch(fold(text)) is not None


def names_change(text: str) -> bool:
    return "%" in text or CHANGE(text)


def names_everyone(total: str) -> bool:
    """As "All people" does, and "North total" does not."""
    return " " not in total or EVERYONE(total) or SPLIT(total)


def could_name_whole(label: str) -> bool:
    """As a country does among its ports, or "People" beside "Children"."""
    return _NATION(label) or (fold(label) in _COUNTRIES and not ORIGINS(label))


_PARTS = {
    "year": "year yr fy έτος anno année jahr año ano jaar yıl rok år exercice ejercicio esercizio "
    "haushaltsjahr geschäftsjahr",
    "quarter": "quarter τρίμηνο trimestre quartal kwartaal",
    "month": "month μήνας mese mois monat mes maand ay miesiąc månad luna",
    "week": "week wk εβδομάδα settimana semaine woche kw kalenderwoche semana hafta tydzień vecka",
    "day": "day ημέρα giorno jour tag día dag gün dzień",
}
_UNITS = " ".join(_PARTS.values())
PARTS = {part: Words(text) for part, text in _PARTS.items()}
WEEK_ONE = Words(" ".join(f"{week}_1" for week in _PARTS["week"].split()))
DATE = Words(f"""date ημερομηνία data datum fecha tarih period περίοδος periodo période zeitraum
    time w_e w_c {_UNITS}""")
STARTING = Words("""start* begin* commenc* from of w_c έναρξη από dal inizio début du ab beginn
    inicio desde del van""")
ENDING = Words("""end ending ended to until w_e λήξη λήγει έως fine fino al fin termin* finissant au
    ende we weekend* wochenend* endend* bis hasta finaliza* até tot eindig* biten""")
REPORTED = Words("""report reported updat* publi* release* revised extracted modified αναφοράς
    ενημέρωσ* aggiorna* pubblica* rapport mise_à_jour bericht stand aktualis* veröffentlich* informe
    actualiza* atualiza* bijgewerkt güncel*""")
FISCAL = Words("""fiscal* fy financial οικονομικό* δημοσιονομικό* exercice ejercicio esercizio
    finanziario haushaltsjahr* geschäftsjahr* fiskal* boekjaar mali""")
SITE = Words("""site* island* location* place port centre center camp hotspot region* route* sector*
    border νησί νησιά νήσος τοποθεσία τόπος δομή κέντρο περιοχή λιμάνι διαδρομή isola luogo porto
    località sito rotta île lieu itinéraire insel ort standort hafen isla lugar puerto ruta ilha
    local rota eiland locatie plaats haven ada bölge liman geo territor* provinc*""")
# People are of just one kind in each of these, so the kinds add up.
SPLIT = Words("""nationalit* citizen* origin* sex gender age demographic* mode means εθνικότητα
    υπηκοότητα ιθαγένεια φύλο ηλικία nazionalità cittadinanza sesso genere età sexe genre
    staatsangehörigkeit herkunft* geschlecht alter altersgruppe nacionalidad* sexo género edad idade
    geslacht leeftijd uyruk cinsiyet yaş""")
# These are no sites, and one person may be of several.
KIND = Words("""type* kind* categor* group* status title authority reason* τύπος κατηγορία ομάδα
    είδος tipo* tipologia grupo gruppo groupe gruppe art antragsart kategori* soort groep tür""")
# Headers of countries, and the names that nearly every list of origins has some of.
COUNTRY = Words("countr* χώρα paese pays país staat ülke")
ORIGINS = Words("""afgan* afghan* syri* siri* iraq* irak* eritr* érythr* somal* sudan* soudan*
    pakistan* mali guin* venezuel* bangladesh* nigeri* αφγαν* συρία ιράκ""")
EVERYONE = Words("""people person* arrivals grand general* monthly weekly daily national sites
    locations ports countries groups γενικό complessivo insgesamt""")
_NATION = Words("people person* άτομα nation* nazional* nacional* bund* επικράτεια landelijk")
_COUNTRIES = {fold(name) for locale in LOCALES for name in locale.territories.values()}
LEAVING = Words("""depart* origin* from embark* αναχώρ* προέλευσ* partenz* provenienza imbarco
    embarqu* abfahrt* abreise* herkunft* salida* origen partida* vertrek* kalkış çıkış""")
ARRIVING = Words("""arriv* landing* landed disembark* destin* crossing* detect* encounter* apprehen*
    entries αφίξ* άφιξη* αποβίβ* sbarc* débarqu* entrées ankunft* ankünfte angekommen* neuank*
    zugäng* neuzugäng* einreise* llegada* desembar* entrada* chegad* aankomst* instroom varış*
    gelen* przyby* przyjazd* ankom* anlän* saapu* sosir* příchod* příjezd* érkez* dolas* dolaz*
    прибы* прибу* пристиг* الوافد* وافد* الوصول وصول""")
# What else a table of arrivals may count.
NOT_ARRIVALS = Words("""resid* occupan* accommodat* present population stock living housed hosted
    capacity beds death* dead died missing fatalit* drown* departures departed left transfer*
    return* remov* deport* relocat* decision* pending boats vessels incidents rate percent*
    prevented intercepted sheltered in_shelter* expel* expuls* espuls* abschieb* rückführ* απελάσ*
    éloignement* devolucion* repatria* retorno* retour* terugkeer uitzetting* sınır_dışı accoglienza
    hébergement* unterbring* alojamiento* acolhimento opvang barınma* kalan kalanlar* διαμέν*
    φιλοξεν* παρόντες πληθυσμ* χωρητικότητα νεκρ* θάνατ* αγνοούμεν* αναχωρήσεις μεταφορ* επιστροφ*
    presen* ospit* accolt* capienza mort* decess* dispers* partenze trasferi* rimpatri* hébergé*
    décès disparu* départs bewohn* belegung untergebracht* bestand kapazität tote todes* verstorben*
    vermisst* abgäng* ausreise* boote alojad* acogid* acolhid* muert* fallecid* desaparecid* salidas
    traslad* óbito* bewoners bezetting doden overled* vermist* uitstroom barınan* mevcut ölü* kayıp
    mieszkań* zakwaterowan* przebywając* zgon* zmarł* zaginion* boende inskrivna beboere döda
    dödsfall døde dødsfall saknade savnede asukka* kuolle* kadonne* rezident* cazat* cazați deces*
    dispăru* ubytovan* obyvatel* úmrtí zemřel* pohřešovan* lakók* elhelyez* halott* halál* elhunyt*
    eltűnt* smješten* smešten* umrl* poginul* nestal* прожива* жител* размещ* погиб* умерш* смерт*
    пропав* мешкан* загибл* настанен* загинал* починал* изчезнал* المقيم* مقيم* السكان الوفيات وفيات
    المفقود* مفقود* beneficiar* at_the_end_of grundversorgung w_ośrodkach""")
CHANGE = Words("""change difference variation* variazion* variación variação évolution veränderung
    differenz μεταβολή διαφορά verschil değişim fark zmiana""")
OF_WHICH = Words("""of_which of_whom εκ_των_οποίων di_cui dont davon darunter de_los_cuales waarvan
    thereof incl including w_tym varav dos_quais""")
OTHER = Words("other* άλλ* λοιπ* altr* autre* andere* sonstig* otr* outr* overig* diğer")
# Headers of numbers that are not people.
NOT_COUNTS = Words(f"id index row code weekday lat latitude lon lng longitude {_UNITS}")
ROW_NUMBER = frozenset(("", "n", "no", "nr", "α α", "column 1", "unnamed 0"))
_SINCE_NEW_YEAR = """ytd fytd year_to_date since_1_jan* since_jan* so_far since_the_start
    από_την_αρχή από_1 dal_1 dall_inizio da_inizio depuis_le depuis_janvier seit_jahresbeginn seit_1
    seit_jan* desde_el_1 desde_enero desde_1 desde_janeiro en_lo_que_va sinds_1 sinds_januari
    yılbaşından"""
SINCE_NEW_YEAR = Words(_SINCE_NEW_YEAR)
RUNNING = Words(f"""cumul* cum running kumul* acumul* σωρευτικ* αθροιστικ* progressiv* kümülatif
    {_SINCE_NEW_YEAR}""")
# Beside plain labels, these count the same people again, or count none.
RECOUNT = Words(f"""{_SINCE_NEW_YEAR} cumul* kumul* acumul* average mean median media moyenne
    promedio durchschnitt* μέσος_όρος last_year previous_year vorjahr* année_précédente año_anterior
    anno_precedente included_above forecast target european_union eu_27 eu27* eu_28 eu28""")
ROLLING = Words("""rolling moving_total moving_sum trailing year_end* years_end* 12_month*
    twelve_month* glissant* 12_mois 12_derniers_mois 12_mesi 12_meses 12_monate* gleitend*
    12_maanden 12_μήνες δωδεκάμην* κυλιόμεν*""")
WEEK_ENDING = Words("""week_end* weeks_end* weekly_end* w_e last_day_of end_of_the_week letzten_tag
    end_of_each_week dernier_jour último_día ultimo_giorno letzte_tag τελευταία_ημέρα""")
UNFINISHED = Words("partial incomplete unfinished until μερικά parziale partiel parcial")
