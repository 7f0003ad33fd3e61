"""The words that stand between formulas, in the six languages of the ITU.

Each meaning has its English, French, Spanish, Russian, Chinese and Arabic spellings, in that
order. Commas part the spellings of one language. Letter case does not count.
"""

LANGUAGES = ("English", "French", "Spanish", "Russian", "Chinese", "Arabic")

KEYWORDS = {
    "for": ("for", "pour", "para", "для, при", "对于, 用于", "من أجل, لأجل, بالنسبة إلى"),
    "if": (
        "if, when", "si, lorsque, quand", "si, cuando", "если, когда", "如果, 若, 当",
        "إذا كانت, إذا كان, إذا, عندما تكون, عندما",
    ),
    "then": ("then", "alors", "entonces", "то, тогда", "则, 时", "فإن"),
    "where": ("where, with", "où, avec", "donde, siendo, con", "где", "其中, 式中", "حيث, مع"),
    "and": ("and", "et", "y", "и", "和, 且, 及", "و"),
    "or": ("or", "ou", "o", "или", "或", "أو"),
    "otherwise": (
        "otherwise, elsewhere, else", "sinon, ailleurs, autrement",
        "en otro caso, en los demás casos", "иначе, в остальных случаях", "否则, 其他",
        "خلاف ذلك",
    ),
    "everywhere": (
        "for all angles", "pour tous les angles", "para todos los ángulos", "для всех углов",
        "对于所有角度", "لجميع الزوايا",
    ),
    "greater": (
        "whichever is the greater, whichever is greater, whichever is higher, "
        "whichever is the higher, whichever is larger, whichever is the larger",
        "la plus grande des deux valeurs étant retenue, selon la valeur la plus élevée",
        "tomándose el mayor valor, el que sea mayor", "в зависимости от того что больше",
        "取较大者, 取较大值", "أيهما أكبر",
    ),
    "lesser": (
        "whichever is the lesser, whichever is lesser, whichever is less, whichever is lower, "
        "whichever is the lower, whichever is smaller, whichever is the smaller",
        "la plus petite des deux valeurs étant retenue, selon la valeur la plus faible",
        "tomándose el menor valor, el que sea menor", "в зависимости от того что меньше",
        "取较小者, 取较小值", "أيهما أصغر, أيهما أقل",
    ),
}  # fmt: skip

UNITS = {
    "deg": (
        "deg, degree, degrees", "degré, degrés", "grado, grados",
        "град, градус, градуса, градусы, градусов", "度", "درجة, درجات, بالدرجات",
    ),
    "rad": ("rad, radian, radians", "radians", "radianes", "рад, радиан", "弧度", "راديان"),
    "m": ("metre, metres, meter, meters", "mètres", "metros", "м", "米", "متر, متراً, أمتار"),
    "dB": ("decibel, decibels", "décibels", "decibelios", "децибел", "分贝", "ديسيبل"),
    "km": ("km", "km", "km", "км", "公里", "كيلومتر"),
    "%": ("percent, per cent", "pour cent", "por ciento", "процентов", "百分比", "في المائة"),
}  # fmt: skip

# Russian alone has its own letters for the symbols of units.
UNIT_SYMBOLS = {
    "дБВт": "dBW", "дБи": "dBi", "дБм": "dBm", "дБ": "dB", "ГГц": "GHz", "МГц": "MHz",
    "кГц": "kHz", "Гц": "Hz", "Вт": "W",
}  # fmt: skip

# What a text calls the things that a draft has to tell apart.
TOPICS = {
    "cross-polar": (
        "cross-polar, cross polar, crosspolar", "contrapolaire", "contrapolar", "кроссполяр",
        "交叉极化", "متقاطع",
    ),
    "co-polar": (
        "co-polar, copolar", "copolaire", "copolar", "совпадающей поляризац", "同极化",
        "متحد الاستقطاب",
    ),
    "example": (
        "example, figure", "exemple", "ejemplo, figura", "пример, рисунок", "示例, 图",
        "مثال, الشكل",
    ),
}  # fmt: skip

# Words whose number points to another part of a text, and is no quantity.
CITATIONS = (
    "note, notes, table, figure, fig, annex, appendix, section, clause, paragraph, equation, "
    "recommends, no, region, see",
    "tableau, annexe, appendice, paragraphe, équation, recommande, région, voir",
    "nota, cuadro, figura, anexo, apéndice, sección, ecuación, recomienda, región, véase",
    "примечание, таблица, таблицу, рисунок, рис, приложение, раздел, п, уравнение, см",
    "注, 表, 图, 件, 第",
    "الملاحظة, الجدول, الشكل, الملحق, التذييل, الفقرة, المعادلة",
)

# Short words that would pass for symbols beside a sign.
FILLERS = (
    "to, of, by, is, at, in, on, be, as, it, an, no, not, the, are, from, than, that, but, see",
    "de, du, le, la, les, en, est, au, un, une, des, par",
    "el, es, del, los, las, por, al",
    "",
    "",
    "",
)


def spellings(row: tuple[str, ...]) -> list[str]:
    """Every spelling in one row of a table, once each."""
    return list(dict.fromkeys(word for cell in row for word in cell.split(", ") if word))


def topic_of(text: str) -> str:
    """The topic that a line names, or nothing if it names none or several."""
    lower = text.lower()
    found = [name for name, row in TOPICS.items() if any(word in lower for word in spellings(row))]
    return found[0] if len(found) == 1 else ""
