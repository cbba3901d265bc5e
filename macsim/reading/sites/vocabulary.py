"""The fields of a table of sites, and the words that head them.

In English, Greek, Italian, French, German, Spanish, Portuguese, Dutch and Turkish.
"""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from macsim.reading.sheets.cells import fold, is_total
from macsim.scenario.inputs import INPUTS, keys_of
from macsim.scenario.schema.checks import name_key

FIELDS = {key: INPUTS[f"sites.{key}"] for key in keys_of("sites")}
_WORDS = {
    "site": """site sites name centre center centres camp facility location island islands hotspot
        δομη δομής δομές κέντρο κέντρου όνομα ονομασία νησί τοποθεσία centro centri sito struttura
        nome denominazione isola sede località nom île lieu structure établissement standort
        einrichtung zentrum unterkunft insel ort lager bezeichnung nombre sitio isla ubicación local
        ilha locatie opvanglocatie naam centrum eiland merkez merkezi ad adı isim tesis kamp ada""",
    "mainland": """mainland ενδοχώρα ηπειρωτική terraferma continente continent continental
        continentale festland península vasteland anakara""",
    "places": """places capacity beds bed spaces bedspaces θέσεις θέσεων χωρητικότητα κλίνες κλινών
        δυναμικότητα posti letto letti capienza capacità capacité lits plätze kapazität betten
        aufnahmekapazität plazas capacidad camas aforo lugares vagas capacidade lotação plaatsen
        plekken capaciteit bedden opvangplekken kapasite kapasitesi yatak""",
    "residents": """residents population occupants occupancy occupied headcount accommodated housed
        διαμένοντες διαμενόντων πληθυσμός φιλοξενούμενοι φιλοξενουμένων ένοικοι κάτοικοι ospiti
        presenze presenti residenti popolazione occupanti occupati hébergés hébergées occupation
        occupées effectif bewohner bewohnende belegung belegt belegte untergebrachte residentes
        ocupación ocupantes ocupadas población alojados acogidos ocupação população acolhidos
        bewoners bezetting sakinler sakin nüfus barınan kalan mevcudu doluluk""",
    "emergency": """emergency overflow contingency hotel hotels tent tents έκτακτης έκτακτες ανάγκης
        emergenza urgence notfall notunterkunft notunterkünfte emergencia noodopvang nood acil""",
    "emergency places": """notplätze notbetten notfallplätze noodplekken noodplaatsen noodbedden
        noodopvangplekken""",
    "percent": """share shares percent percentage pct proportion rate μερίδιο ποσοστό quota
        percentuale tasso part pourcentage taux anteil prozent quote cuota porcentaje proporción
        tasa parte percentagem porcentagem proporção parcela taxa aandeel pay payı oran oranı yüzde
        yüzdesi""",
    "arrivals": """arrivals arrival αφίξεις αφίξεων arrivi sbarchi arrivées ankünfte zugänge
        llegadas chegadas aankomsten instroom varış varışlar geliş gelişler""",
    "arrivals percent": "ankunftsanteil ankunftsquote",
    "departures": """departures departure exits exit αναχωρήσεις αναχωρήσεων αποχωρήσεις partenze
        uscite départs départ sorties abgänge abreisen ausreisen salidas salida saídas saída
        partidas vertrek vertrekken uitstroom ayrılış ayrılışlar ayrılanlar çıkış çıkışlar""",
    "departures percent": "abgangsquote abgangsrate vertrekpercentage",
    "delay": "delay καθυστέρηση ritardo délai verzögerung retraso demora atraso vertraging gecikme",
    "ceiling": "ceiling όριο ανώτατο tetto plafond obergrenze techo tope teto tavan",
    "building": """built construction κατασκευή costruzione bau construcción construção aanbouw
        yapım inşaat""",
    "opens": "opens opening άνοιγμα apertura ouverture eröffnung abertura açılış",
    "latitude": "latitude lat πλάτος latitudine breitengrad breite latitud breedtegraad enlem",
    "longitude": """longitude lon lng long μήκος longitudine längengrad länge longitud lengtegraad
        boylam""",
    # Words that change nothing.
    "": """of the in on at for per is all no number total current currently now today present people
        persons reception accommodation official own being under period periods yes n e
        αριθμός σύνολο συνολική τρέχων τρέχουσα άτομα φιλοξενίας υποδοχής των της του ανά περίοδο
        υπό γεωγραφικό χώρα di del della degli dei numero totale attuale attuali persone accoglienza
        periodo d l de des du la le les en par sur actuel actuelle actuels personnes accueil
        hébergement période der an im pro anzahl zahl aktuell aktuelle gesamt personen el los las
        por actual actuales personas acogida do da dos das em atual atuais pessoas acolhimento van
        het aantal totaal huidige sayısı sayı toplam mevcut güncel kişi""",
}
_MEANINGS = {
    fold(word): frozenset(meaning.split())
    for meaning, words in _WORDS.items()
    for word in words.split()
}
# What the words of a header must mean together, for it to name each field.
_HEADERS = {
    "name": ["site"],
    "mainland": ["mainland"],
    "capacity": ["places"],
    "population": ["residents", "places residents"],
    "emergency_places": ["emergency places"],
    "share": ["percent", "arrivals percent"],
    "departure_percent": ["departures", "departures percent"],
    "delay": ["delay"],
    "max_capacity": ["ceiling", "ceiling places"],
    "pending_places": ["building", "building places"],
    "pending_opens": ["opens"],
    "latitude": ["latitude"],
    "longitude": ["longitude"],
}
_FIELDS = {frozenset(way.split()): key for key, ways in _HEADERS.items() for way in ways}
_OCCUPIED = re.compile(r"\b(occup(ied|ati|ees)|ocupadas|belegte?)\b")
_THOUSANDS = re.compile(
    r"\b(thousands?|1?000s?|χιλιαδ\w+|migliaia|milliers|tausend|tsd|miles|milhares|duizend\w*)\b"
)
_NO_UNIT = re.compile(r"\b(?<!\bin )(?<!\bx )\d+( 000)+|nearest \w+( 000)?")
_TIME = re.compile(
    r"\b(days?|daily|week\w*|month\w*|year\w*|annu\w+|εβδομ\w+|μην\w+|ημερ\w+|settiman\w+|mes[ei]?"
    r"|mens\w+|giorn\w+|semaines?|mois|jours?|woche\w*|monat\w*|tage?|seman\w+|meses|dias?|weken"
    r"|maand\w*|dagen|hafta\w*|ay|aylık|gun\w*)\b"
)
_TERRA_FIRMA = re.compile(r"\b(terra|terre|tierra) f[ei]rm[ae]\b")

YES = {"yes", "y", "true", "1", "x", "ναι", "αληθεσ", "si", "vero", "oui", "vrai", "ja", "wahr"}
YES |= {"sim", "verdadero", "verdadeiro", "waar", "evet", *map(fold, _WORDS["mainland"].split())}
NO = {"", "no", "n", "false", "0", "οχι", "ψευδεσ", "falso", "non", "faux", "nein", "falsch"}
NO |= {"nao", "nee", "onwaar", "hayir"}
NO |= {"island", "νησι", "isola", "ile", "insel", "isla", "ilha", "eiland", "ada"}


def heading(key: str) -> str:
    field = FIELDS[key]
    return f"{field.label} (periods)" if field.unit == "periods" else field.label


_OWN = {fold(text): key for key in FIELDS for text in (key, FIELDS[key].label, heading(key))}


def _words(text: str) -> list[str]:
    return _TERRA_FIRMA.sub("mainland", fold(text.replace("%", " percent "))).split()


def _field_of(words: list[str]) -> str:
    meaning = frozenset[str]().union(*(_MEANINGS[word] for word in words))
    return _FIELDS.get(meaning - {"site"} or meaning, "")


def field_named(header: str) -> str:
    """The field that a header surely names, or "". One unknown word could change its meaning."""
    if fold(header) in _OWN and "%" not in header:
        return _OWN[fold(header)]
    words = _words(header)
    if not all(word in _MEANINGS for word in words):
        return ""
    # Occupied beds are residents, but residents per bed are not.
    both = {frozenset({"places"}), frozenset({"residents"})} <= {_MEANINGS[x] for x in words}
    return "" if both and not _OCCUPIED.search(fold(header)) else _field_of(words)


def field_guessed(header: str) -> str:
    """The field that a header may name, going by the words that are known or nearly so."""
    if has_other_unit(header):
        return ""
    near = (get_close_matches(word, _MEANINGS, n=1, cutoff=0.85) for word in _words(header))
    return _field_of([word for found in near for word in found])


def in_thousands(text: str) -> bool:
    """Neither 12,000 nor "the nearest thousand" is a unit, but "in 1 000" is."""
    return bool(_THOUSANDS.search(_NO_UNIT.sub("", fold(text))))


def has_other_unit(header: str) -> bool:
    return bool(_THOUSANDS.search(fold(header)) or _TIME.search(fold(header)))


def says_percent(header: str) -> bool:
    return any("percent" in _MEANINGS.get(word, ()) for word in _words(header))


def is_only_a_total(name: str) -> bool:
    """As "Total for all sites" is, and "Total Care Centre" is not."""
    return is_total(name) and all(word in _MEANINGS or is_total(word) for word in _words(name))


def site_named(name: str, sites: Sequence[str]) -> str | None:
    """The site with that name, whatever its case and accents. A near miss is no match."""
    for likeness in (name_key, fold):
        if len(alike := [site for site in sites if likeness(site) == likeness(name)]) == 1:
            return alike[0]
    return None
