"""Names for the example, commonest first. The order is invented, and the surnames are made from parts."""

_OLDER_WOMEN = """Mary Margaret Elizabeth Jane Ann Sarah Catherine Isabella Ellen Agnes Alice Emma Martha Hannah
    Janet Eliza Harriet Edith Florence Louisa Charlotte Ada Clara Frances Esther Lucy Rose Maud Grace Lydia
    Amelia Beatrice Ethel Phoebe Ruth Rachel Matilda Caroline Eleanor Mabel"""
_NEWER_WOMEN = """Susan Margaret Linda Patricia Christine Mary Jean Barbara Carol Elizabeth Joan Ann Sandra Janet
    Karen Sheila Maureen Helen Julie Pamela Brenda Jennifer Alison Wendy Fiona Gillian Diane Sarah Valerie Irene
    Lesley Moira Judith Hazel Claire Angela Ruth Heather Paula Zoë"""
_OLDER_MEN = """John William James Thomas George Robert Henry Charles Joseph Alexander Edward David Samuel Richard
    Arthur Frederick Alfred Peter Andrew Walter Albert Daniel Hugh Francis Benjamin Ernest Herbert Isaac Matthew
    Edwin Patrick Stephen Duncan Philip Archibald Percy Jacob Sidney Lewis Adam"""
_NEWER_MEN = """David John Michael Peter Robert James Paul Alan Stephen Brian Andrew Ian William Richard Anthony
    Kenneth Mark Christopher Keith Colin Graham Derek Martin Thomas Roger Kevin Philip Barry Neil Gordon Simon
    Trevor Stuart Malcolm Raymond Douglas Nigel Timothy Adrian Noël"""

FORENAMES = {
    ("female_forename", 1870): _OLDER_WOMEN.split(),
    ("female_forename", 1970): _NEWER_WOMEN.split(),
    ("male_forename", 1870): _OLDER_MEN.split(),
    ("male_forename", 1970): _NEWER_MEN.split(),
}

_BEGINNINGS = """Ash Brad Cald Dun Elm Fair Gar Hal Kirk Lang Mel Nor Oak Pem Red Stan Thorn Wake Whit Ald
    Brom Cran Farn Har Mor Ruth Shel Wick Win Black"""
_ENDINGS = """ton ley ford well wood by field more den worth stead bury croft dale gate ridge shaw"""
_FIRST, _LAST = _BEGINNINGS.split(), _ENDINGS.split()
# The two lengths share no factor, so stepping through both lists together meets every pair once.
SURNAMES = [_FIRST[i % len(_FIRST)] + _LAST[i % len(_LAST)] for i in range(len(_FIRST) * len(_LAST))]

_MIGRANT_WOMEN = """Maria Anna Ingrid Bridget Sofia Amina Zofia Giulia Inès Priya Mei Olga Fatima Carmen Astrid
    Leila Noor Katarzyna Yuki Siobhán"""
_MIGRANT_MEN = """Jan Giuseppe Seán Hans Mohammed Piotr José Lars Ivan Ravi Wei Pierre Omar Luca Kwame Andrés
    Mikkel Tomáš Yusuf Hiro"""
_MIGRANT_SURNAMES = """Murphy Rossi Kowalski Müller Jensen García Singh Khan O'Brien Novak Dubois Chen Silva Petrov
    Patel Larsson Cohen Mensah Horváth Yilmaz Bianchi Nowak Fischer Ali Virtanen Popescu Tanaka Okafor Jansen Costa"""
MIGRANT_NAMES = {
    "female_forename": _MIGRANT_WOMEN.split(),
    "male_forename": _MIGRANT_MEN.split(),
    "surname": _MIGRANT_SURNAMES.split(),
}
