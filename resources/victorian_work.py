"""The county's work. The titles' weights are invented. The shares at school and at work in 1851 are near those of a
district of Cornwall in that year, as FreeCEN's volunteers transcribed it."""

import numpy as np
from example_tables import Folder

from valipop_core.numerics.arrays import Array

AGES = ("0-4", "5-9", "10-13", "14-16", "17-19", "20-24", "25-34", "35-49", "50-64", "65+")
# For each of those ages, the percentages in 1851 and then in 1911.
AT_SCHOOL = {
    "male": [(16, 66, 32, 5, 1, 0, 0, 0, 0, 0), (16, 97, 92, 12, 2, 0, 0, 0, 0, 0)],
    "female": [(15, 64, 45, 8, 1, 0, 0, 0, 0, 0), (16, 97, 94, 14, 2, 0, 0, 0, 0, 0)],
}
AT_WORK = {
    "male": [(0, 4, 48, 87, 96, 98, 98, 98, 98, 97), (0, 0, 5, 82, 95, 98, 98, 98, 97, 90)],
    "female": [(0, 1, 18, 58, 68, 48, 21, 17, 22, 34), (0, 0, 3, 55, 70, 56, 26, 18, 20, 28)],
}
# A title's weight at each of those ages, against its usual one.
STAGES = {
    "boy": (0, 12, 8, 3, 0.5, 0, 0, 0, 0, 0),
    "young": (0, 1, 2.5, 4, 3.5, 2, 0.7, 0.3, 0.2, 0.1),
    "any": (0, 1, 1, 1, 1, 1, 1, 1, 1, 1),
    "trained": (0, 0, 0.1, 0.6, 1, 1, 1, 1, 1, 0.8),
    "master": (0, 0, 0, 0, 0.05, 0.3, 0.8, 1.3, 1.7, 1.7),
    "old": (0, 0, 0, 0, 0, 0, 0.05, 0.2, 1, 8),
}
# By class: each title's stage of life, and its weights among men in 1851 and 1911, and then among women.
TITLES = {
    "Professional": {
        "Clergyman": ("master", 5, 5, 0, 0),
        "Surgeon": ("master", 3, 4, 0, 0),
        "Solicitor": ("master", 3, 4, 0, 0),
        "Landed Proprietor": ("master", 4, 3, 4, 3),
        "Merchant": ("master", 4, 6, 0, 0),
        "Annuitant": ("old", 3, 4, 25, 25),
        "Schoolmaster": ("trained", 5, 9, 0, 0),
        "Schoolmistress": ("trained", 0, 0, 25, 60),
        "Governess": ("trained", 0, 0, 10, 8),
    },
    "Farmer": {"Farmer": ("master", 75, 50, 8, 6), "Miller": ("master", 8, 4, 0, 0), "Grazier": ("master", 5, 4, 0, 0)},
    "Trade": {
        "Grocer": ("trained", 12, 22, 15, 15),
        "Butcher": ("trained", 15, 17, 0, 0),
        "Baker": ("trained", 14, 16, 5, 5),
        "Draper": ("trained", 8, 11, 4, 12),
        "Innkeeper": ("master", 13, 13, 8, 8),
        "Maltster": ("master", 4, 3, 0, 0),
        "Cattle Dealer": ("master", 4, 4, 0, 0),
        "Coal Merchant": ("master", 2, 5, 0, 0),
        "Druggist": ("trained", 2, 4, 0, 0),
        "Ironmonger": ("trained", 2, 4, 0, 0),
        "Clerk": ("trained", 8, 40, 0, 25),
        "Shop Assistant": ("young", 2, 8, 4, 40),
        "Shopkeeper": ("master", 4, 6, 14, 18),
    },
    "Skilled": {
        "Carpenter": ("trained", 38, 35, 0, 0),
        "Shoemaker": ("trained", 45, 25, 0, 0),
        "Blacksmith": ("trained", 24, 18, 0, 0),
        "Mason": ("trained", 22, 13, 0, 0),
        "Tailor": ("trained", 22, 13, 0, 0),
        "Bricklayer": ("trained", 11, 20, 0, 0),
        "Wheelwright": ("trained", 11, 7, 0, 0),
        "Painter": ("trained", 6, 18, 0, 0),
        "Plumber": ("trained", 3, 8, 0, 0),
        "Saddler": ("trained", 5, 4, 0, 0),
        "Cooper": ("trained", 4, 2, 0, 0),
        "Cabinet Maker": ("trained", 4, 5, 0, 0),
        "Watchmaker": ("trained", 2, 3, 0, 0),
        "Printer": ("trained", 2, 7, 0, 0),
        "Tanner": ("trained", 4, 3, 0, 0),
        "Thatcher": ("trained", 4, 1, 0, 0),
        "Iron Moulder": ("trained", 4, 12, 0, 0),
        "Engine Fitter": ("trained", 2, 25, 0, 0),
        "Engine Driver": ("trained", 4, 14, 0, 0),
        "Dressmaker": ("trained", 0, 0, 135, 130),
        "Milliner": ("trained", 0, 0, 30, 25),
    },
    "Lower skilled": {
        "Coal Miner": ("any", 110, 130, 0, 0),
        "Weaver": ("any", 30, 10, 50, 45),
        "Quarryman": ("trained", 10, 12, 0, 0),
        "Sawyer": ("trained", 9, 5, 0, 0),
        "Brickmaker": ("any", 7, 8, 0, 0),
        "Carter": ("any", 18, 35, 0, 0),
        "Boatman": ("any", 7, 3, 0, 0),
        "Gardener": ("trained", 15, 30, 0, 0),
        "Shepherd": ("any", 14, 9, 0, 0),
        "Gamekeeper": ("trained", 4, 5, 0, 0),
        "Railway Porter": ("trained", 3, 16, 0, 0),
        "Platelayer": ("trained", 2, 10, 0, 0),
        "Police Constable": ("trained", 1, 5, 0, 0),
        "Postman": ("trained", 1, 6, 0, 0),
        "Lace Maker": ("any", 0, 0, 55, 8),
        "Seamstress": ("any", 0, 0, 25, 15),
        "Nurse": ("master", 0, 0, 18, 35),
        "Groom": ("young", 6, 7, 0, 0),
        "Coachman": ("trained", 4, 5, 0, 0),
        "Cook": ("trained", 0, 0, 22, 35),
        "Housekeeper": ("master", 0, 0, 45, 45),
    },
    "Unskilled": {
        "Agricultural Labourer": ("any", 250, 110, 30, 5),
        "Labourer": ("any", 55, 75, 0, 0),
        "Railway Labourer": ("trained", 8, 12, 0, 0),
        "Factory Hand": ("any", 10, 35, 30, 80),
        "Hawker": ("any", 4, 4, 5, 3),
        "Errand Boy": ("boy", 6, 12, 0, 0),
        "Plough Boy": ("boy", 10, 4, 0, 0),
        "Pauper": ("old", 14, 9, 40, 22),
        "Laundress": ("master", 0, 0, 55, 55),
        "Charwoman": ("master", 0, 0, 45, 45),
        "Farm Servant": ("young", 45, 25, 8, 2),
        "General Servant": ("young", 6, 4, 95, 95),
        "Housemaid": ("young", 0, 0, 30, 35),
        "Dairymaid": ("young", 0, 0, 10, 4),
        "Nursemaid": ("young", 0, 0, 10, 10),
    },
}
UNPAID = ("Annuitant", "Pauper")
KEEP_SERVANTS = {
    "Professional": 0.8,
    "Farmer": 0.65,
    "Trade": 0.3,
    "Skilled": 0.06,
    "Lower skilled": 0.02,
    "Unskilled": 0.02,
}
LIVE_IN = dict.fromkeys(("Farm Servant", "General Servant", "Housemaid", "Dairymaid", "Nursemaid", "Cook"), 0.9)
LIVE_IN |= {"Groom": 0.6, "Governess": 0.6, "Housekeeper": 0.5, "Plough Boy": 0.4, "Coachman": 0.3}
_TITLES = {title: figures for own in TITLES.values() for title, figures in own.items()}


def _in(year: int, both: Array) -> Array:
    return np.asarray(both[0] + (both[1] - both[0]) * (year - 1851) / 60)


def write_work(root: Folder) -> None:
    root.write_classes(
        (title, *(("", "unpaid") if title in UNPAID else (name, "work")), LIVE_IN.get(title, 0), KEEP_SERVANTS[name])
        for name, titles in TITLES.items()
        for title in titles
    )
    for sex, columns in (("male", slice(0, 2)), ("female", slice(2, 4))):
        titles = {title: (stage, own[columns]) for title, (stage, *own) in _TITLES.items() if any(own[columns])}
        for year in (1851, 1871, 1891, 1911):
            weights = np.array([np.array(STAGES[stage]) * _in(year, np.array(own)) for stage, own in titles.values()])
            school, work = (_in(year, np.array(table[sex])) / 100 for table in (AT_SCHOOL, AT_WORK))
            shares = (work * weights / np.maximum(weights.sum(axis=0), 1e-9)).round(5)
            rows = zip(AGES, np.vstack([1 - school - shares.sum(axis=0), school, shares]).T, strict=True)
            labels = [" ", "Scholar", *titles]  # A blank label is no occupation.
            root.write(f"annotations/occupation/{sex}/{year}.txt", year, "invented", rows, labels)
