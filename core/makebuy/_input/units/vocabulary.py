"""The words for units. A general units library knows no pieces, shifts or currencies, and reads "min" as it likes."""

from __future__ import annotations


def _by_word(words_by_name: dict[str, str]) -> dict[str, str]:
    return {word: name for name, words in words_by_name.items() for word in words.split()}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


TIMES = _by_word({
    "seconds": "s sec secs second seconds sek sekunden seg segundos secondes",
    "minutes": "min mins minute minutes mn minuten minutos minuti minut minuty",
    "hours": "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur uren godz tim timmar",
    "shifts": "shift shifts schicht schichten",
    "days": "d day days tag tage jour jours dia dias día días giorni dagen dni",
    "working days": "wd workday workdays weekdays arbeitstage",
    "weeks": "w wk wks week weeks cw kw woche wochen semaine semaines semana semanas",
    "months": "mo mos mth mths month months monat monate mois mes meses",
    "years": "yr yrs year years annum jahr jahre",
})  # fmt: skip
RATES = {
    "hourly": "hours", "daily": "days", "weekly": "weeks", "monthly": "months", "yearly": "years", "annual": "years",
}  # fmt: skip
SECONDS = {
    "seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800,
    "months": 2_629_800, "years": 31_557_600,
}  # fmt: skip
"""The length of each unit on a clock that never stops. A shift and a working day have no one length."""
WITHIN_A_DAY = ("seconds", "minutes", "hours")
WORKING = _words("working work business")

PIECES, UNITS, WHOLE = "pieces", "units", "the whole"
AMOUNTS = _by_word({
    PIECES: "pc pcs pce piece pieces part parts item items ea each stk stück stueck st szt pz pza pieza piezas pièce"
            " pièces cycle",
    UNITS: "unit units u",
    "kg": "kg kgs kilo kilos kilogram kilograms",
    "grams": "g gram grams",
    "tonnes": "t mt tonne tonnes ton tons",
    "pounds": "lb lbs",
    "litres": "l litre litres liter liters",
    "gallons": "gal gallon gallons",
    "metres": "metre metres meter meters",
    "square metres": "m2 sqm",
    "cubic metres": "m3 cbm",
    "feet": "ft foot feet",
    "dozens": "doz dz dozen dozens",
    "pairs": "pair pairs",
    "boxes": "box boxes",
    "cases": "case cases cs",
    "cartons": "carton cartons",
    "packs": "pack packs pk",
    "pallets": "pallet pallets",
})  # fmt: skip
WHOLES = _words("job order lot batch op operation step setup run line row repair stop failure breakdown changeover")
"""What a figure is "per" when it holds for its whole row."""
COUNTS = {"hundred": 100, "c": 100, "thousand": 1000, "k": 1000, "million": 1_000_000}
MULTIPLES = _words(
    "k m mm mn mio mln bn tsd hundred hundreds thousand thousands million millions billion billions lakh lakhs crore"
    " cent cents ct pence tenths hundredths"
)
PER = _words("/ per pro por par je a an")

IGNORED = _words(
    "in of the for to by from at on or and if est estimate estimated estimates approx approximate approximately about"
    " planned plan standard total net gross excl exclusive ex incl inclusive vat tax quoted quote firm fixed decimal"
    " optional required mandatory number numeric value rounded avg average mean nominal expected calculated calc"
    " internal external house our own machine labour labor cnc clock calendar now today start end period local new"
    " current latest max maximum currency money time amount qty quantity"
)
"""The closed list of words that may stand in a header's brackets without saying anything about the unit."""

ISO_CURRENCIES = _words(
    "AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD CAD CDF CHF"
    " CLP CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD GBP GEL GHS GMD GNF GTQ GYD HKD HNL HRK HTG HUF"
    " IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK"
    " MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF"
    " SAR SBD SCR SDG SEK SGD SLE SOS SRD SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS UAH UGX USD UYU UZS VES VND VUV"
    " WST XAF XCD XOF XPF YER ZAR ZMW"
)
COMMON_CURRENCIES = _words(
    "USD EUR GBP CHF AUD NZD JPY CNY INR KRW SEK NOK DKK PLN CZK HUF MXN BRL ZAR SGD HKD THB TWD CAD"
)
"""The codes that are also known in lower case, or amid the words of a header."""
_DOLLARS = "USD CAD AUD NZD SGD HKD TWD MXN"
SIGNS = {
    sign: _words(codes)
    for signs, codes in {
        "$ dollar dollars": _DOLLARS, "us$ u$": "USD", "ca$ c$ can$": "CAD", "au$ a$": "AUD", "nz$": "NZD",
        "s$ sg$": "SGD", "hk$": "HKD", "nt$": "TWD", "mx$": "MXN", "r$": "BRL", "€ euro euros": "EUR",
        "£ sterling": "GBP", "¥": "JPY CNY", "yen 円": "JPY", "yuan rmb 元 cn¥": "CNY", "₹ rs rupees": "INR",
        "₩": "KRW", "₽ руб": "RUB", "₺ tl": "TRY", "₪": "ILS", "฿": "THB", "₫": "VND", "₴": "UAH", "₱": "PHP",
        "kr": "SEK NOK DKK ISK", "zł zl": "PLN", "kč": "CZK", "fr sfr": "CHF", "lei": "RON",
    }.items()
    for sign in signs.split()
}  # fmt: skip
"""The currencies that each sign or name may stand for."""
SYMBOLS = "$€£¥₹₩₽₺₪฿₫₴₱"
