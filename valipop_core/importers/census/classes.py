"""A title's class, by the English words in it. They are near the Registrar General's classes of 1911."""

import re

from valipop_core.transcripts.titles import SCHOLAR, words_in

SCHOOL, UNPAID = "school", "unpaid"
CLASSES = ("Professions", "Farmers", "Dealers", "Crafts", "Seamen", "Miners", "Labourers", "Servants")

# The first that fits counts. Each stands for the start of a word.
_WORDS = {
    UNPAID: r"paup|alms|.*relie?f|annui|anui|retired|former|frmer|late\b|pension|pnsion|super?an|supran|independent$|"
    r"ind$|fund|unemployed|out employ|infirm|invalid|idiot|imbecile|blind$|cripple|house ?holder",
    "Servants": r"se?rv|\w*maid\b|cook$|butler|groom|footman|coachman|house ?keep|domestic|nurse|errand|governess",
    "Professions": r"gentle|propriet|landown|attorney|solicitor|surgeon|physician|doctor|vicar|rector|curate|clergy|"
    r"minist|clerk|agent|account|school|teacher|officer|lieut|magistrate|banker|manager|surveyor|viewer",
    "Farmers": r"farmer\b|yeoman|grazier|crofter",
    "Dealers": r"dealer|merchant|grocer|draper|shop|inn ?keep|publican|victual|retail|seller|\w*monger|butcher|baker|"
    r"miller|druggist|hawker",
    "Crafts": r"\w*smith|\w*maker|\w*wright|carpenter|joiner|mason|engine",
    "Miners": r"mine|mining|collier|pit\b|pitman|hewer|putter|trapper|quarr|ore\b",
    "Seamen": r"mariner|seaman|sailor|fisher|boatman|pilot|coast ?g|navy|keelman",
    "Labourers": r"labour|labor|porter|carter|carrier|wagg?oner|shepherd|plough|hind\b|husbandman|gardener|char ?wom|"
    r"washer|laundr|work\b|navvy|woodman",
}


def class_of(title: str) -> str:
    """One of CLASSES, or else SCHOOL or UNPAID. Most titles with none of the words are those of a craft."""
    words = words_in(title)
    fitting = (name for name, starts in _WORDS.items() if re.search(rf"\b(?:{starts})", words))
    return SCHOOL if title == SCHOLAR else next(fitting, "Crafts")
