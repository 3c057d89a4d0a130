"""What a transcript's word for a relation to the head means, however it is cut short: Dau, Grnson, Mtrlaw, Ldgwif."""

import re

from valipop_core.reading.sheets import keyword

INMATE = "inmate"
"""Of a workhouse, a ship, a school or the like."""

# The first that fits counts, so that a lodger's son is a lodger.
_STRANGERS = {
    "head": "head.*|hd|h|self|householder",
    "lodger": "lo?dg.*|lgr.*|lod|tenant",
    "boarder": "bo?a?rd.*|bdr.*",
    "visitor": "vi?si?t.*|vis|guest|friend",
    "nurse child": "nu?rse?ch.*|orph.*|ado?pt.*|fo?ste?rch.*|ward",
    INMATE: "inm.*|pati?e?nt|paupe?r|priso?n.*|convi?ct|lunati?c|pupil|sch.*|crew|mate|seama?n|sailor|marine?r?|ab|"
    "soldi?e?r|priva?te?|passe?n.*",
    "servant": ".*(se?rv|svt|ma?id).*|cook|nurse|go?ve?rn.*|butler|groom|ho?u?se?ke*p.*|app.*|ass.*|jo?u?r?ne?y?m.*|"
    "(ag|farm)?lab.*|empl.*|(foot|coach|shop|work)ma?n|dom.*",
}
_KIN = {
    ("wife", "husband"): "w|wi?fe?|hu?sb.*|spouse",
    ("daughter", "son"): "s|so?n|d|da|dau(g?h?t?e?r?)|dtr|chi?l?d",
    ("mother", "father"): "mo?t?h?e?r|moth?|fa?t?h?e?r|fath?|parent",
    ("sister", "brother"): "si?s(t?e?r?)|bro?(t?h?e?r?)",
    ("niece", "nephew"): "n[ie]+ce?|nep(h?e?w?)",
    ("aunt", "uncle"): "aunt|unc(le)?",
    ("cousin", "cousin"): "cous.*|rela?t.*",
}
_TIE = r"(?P<step>ste?p?)??(?P<grand>g(rea)?t?g?r?a?n?d?)??(?:{})(?P<law>(in)?la?w|inl|il)?"
_WOMEN, _MEN = "wi?f|w$|dau|dtr|mo?t|si?s|n[ie]+c|aunt|maid", "hu?sb|son|fa?t|bro|nep|unc"


def relation_of(text: str, male: bool) -> str | None:
    """A word that a run's census has too, or INMATE. None if it is not known."""
    word = keyword(text)
    if found := next((relation for relation, forms in _STRANGERS.items() if re.fullmatch(forms, word)), None):
        return found
    for pair, forms in _KIN.items():
        if tie := re.fullmatch(_TIE.format(forms), word):
            grand = ("great-" if pair[0] in ("niece", "aunt") else "grand") * bool(tie["grand"])
            step = ("step-" if grand else "step") * bool(tie["step"])
            return f"{step}{grand}{pair[male]}{'-in-law' * bool(tie['law'])}"
    return None


def sex_of(text: str) -> str | None:
    """That which the word for a relation implies."""
    word = keyword(text).removesuffix("law")
    return "F" if re.search(_WOMEN, word) else "M" if re.search(_MEN, word) else None
