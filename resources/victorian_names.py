"""The county's names, commonest first. The first ten forenames of 1821 are those of a district of Cornwall in 1851, in
nearly their order there, as FreeCEN's volunteers transcribed it. All other ranks are invented."""

from collections import Counter

from example_names import SURNAMES as MADE_UP_SURNAMES
from example_tables import Folder, by_name, zipf

_MEN = """John William Thomas James Richard Joseph Henry Samuel George Charles Robert Edward Francis Benjamin Stephen
    Edwin Peter Philip Walter Jonathan David Daniel Isaac Josiah Nicholas Frederick Alfred Jacob Matthew Arthur Abraham
    Michael Christopher Mark Luke Albert Anthony Elijah Simon Andrew Joshua Nathaniel Edmund Hugh Reuben Moses Silas
    Alexander Timothy Solomon Aaron Eli Job Jesse Levi Enoch Amos Caleb Ralph Roger Martin Lewis Humphrey Jabez Noah
    Ephraim Jeremiah Emanuel Oliver Paul Adam Cornelius Ebenezer Giles Seth Ambrose Zachariah Lawrence Jonah Septimus"""
_LATER_MEN = """William John George Thomas James Charles Frederick Arthur Albert Henry Ernest Alfred Joseph Edward
    Robert Harry Frank Walter Herbert Richard Samuel Harold Percy Sidney Francis Edwin David Leonard Stanley Reginald
    Horace Edgar Cecil Wilfred Norman Victor Bertram Clifford Leslie Cyril"""
_WOMEN = """Mary Elizabeth Ann Jane Sarah Eliza Susan Maria Catherine Emma Hannah Ellen Martha Caroline Harriet Grace
    Charlotte Margaret Frances Susanna Louisa Sophia Amelia Alice Rebecca Rachel Emily Matilda Lucy Esther Isabella
    Fanny Anna Joanna Selina Lydia Eleanor Phoebe Ruth Julia Jemima Priscilla Lavinia Dorothy Charity Agnes Clara Rose
    Rhoda Amy Dinah Judith Philippa Honor Christiana Patience Prudence Leah Naomi Keziah Miriam Deborah Barbara Abigail
    Letitia Georgina Henrietta Adelaide Tabitha Mercy Thirza Cecilia Laura Olive Rosanna Eve Dorcas Harriett Sabina"""
_LATER_WOMEN = """Mary Elizabeth Florence Annie Alice Edith Sarah Ellen Emily Margaret Ethel Ada Lilian Jane Elsie
    Beatrice Mabel Rose Louisa Emma Gertrude Maud Dorothy Clara Agnes Eliza Kate Minnie Catherine Hannah Daisy May Amy
    Hilda Gladys Winifred Violet Jessie Nellie Ivy"""
_SURNAMES = """Smith Jones Taylor Brown Williams Wright Johnson Robinson White Green Hall Wood Walker Clarke Harris
    Baker Cooper Hill Turner Ward Thompson Jackson Wilson King Allen Martin Moore Cook Parker Watson Bennett Carter
    Bailey Webb Edwards Roberts Morris Shaw Chapman Mason Richardson Cox Adams Marshall Hunt Palmer Mills Barnes Knight
    Holmes Fisher Harvey Butler Stevens Russell Barker Rogers Ellis Gray Fox Wells Day Lee Young Bell Price Phillips
    Mitchell Collins Foster Andrews Pearson Fletcher Matthews Saunders Spencer West Brooks Payne Cole Lane Page Ball
    Stone Newman Warren Watts Read Hart Pearce Gibson Dawson Dixon Grant Hudson Lawrence Burton Webster Berry Gardner
    Bishop Perry Porter Shepherd Harding Marsh Hawkins Holland Freeman Frost Goodwin Fuller Bird Baldwin Bates Field
    Woodward Yates Nicholls Gilbert Sharp Sutton Atkins Austin Arnold Barrett Bradley Chambers Coleman Curtis Dean Ford
    Fowler Francis Gregory Griffin Hammond Hardy Hayes Hewitt Hopkins Howard Jordan Lambert Long Lucas May Middleton
    Miles Newton Norman Oliver Osborne Parsons Potter Pratt Reynolds Rose Rowe Sanders Skinner Slater Tucker Wade
    Walton Wheeler Willis Abbott Archer Ashby Bacon Banks Barber Barlow Bartlett Baxter Bond Booth Bright Brewer Bull
    Burgess Bush Carpenter Chandler Church Cross Dale Draper Dyer Eaton Farmer Finch French Gale Garner Gibbs Glover
    Goddard Gould Hancock Harper Hicks Hobbs Hodges Holt Hope Howe Hyde Jarvis Jennings Kemp Kent Kirby Lamb Lewis
    Lovell Lowe Mann Manning Nash Neal Noble Norris Nelson Owen Peacock Pope Poole Randall Reeves Rice Rich Robbins
    Savage Sims Snow Stanley Stokes Swift Thorpe Todd Townsend Vaughan Vincent Wall Warner Waters Weaver Weston
    Wilkins Winter Wise Wyatt Alcock Ayres Bagley Beal Beasley Bliss Bott Bray Buckle Butcher Cave Cherry Clements
    Coles Cotton Crane Croft Dickens Dunkley Eales Earl Elliott Faulkner Fellows Gammage Gascoigne Golding Goode Gunn
    Haynes Heath Herbert Higgins Hirons Horne Hubbard Humphries Ingram Ives Jeffs Judd Keen Knibb Lake Leach Lines
    Loveday Major Mobbs Moss Muddiman Nutt Oakley Orton Pain Peach Pettifer Pickering Pitt Plumb Prentice Pratley Quick
    Rainbow Ratcliffe Rush Salmon Seaton Sheppard Shortland Sparrow Stratford Summers Tanner Tapp Tebbutt Tew Tomkins
    Tranter Tustin Underwood Upton Varney Wakelin Waring Welch Whitlock Wilcox Woolley Wren York"""
_FROM_AFAR = {
    "male_forename": "Patrick Michael Evan Owen Alexander Donald Denis Angus Morgan Duncan Cornelius Archibald",
    "female_forename": "Bridget Margaret Janet Honora Isabella Winifred Gwen Norah Jean Flora Euphemia Johanna",
    "surname": """Murphy Kelly Sullivan Evans Davies Morgan Campbell Stewart O'Brien Ryan Hughes Griffiths McDonald
        Murray Walsh Byrne Jenkins Lloyd Robertson Fraser Connor McCarthy Doyle Rees Powell Mackenzie Gallagher Flynn
        Pritchard Cameron Donovan Fitzgerald Llewellyn McGregor Brennan Cohen Levy Schmidt Meyer Rossi""",
}
_SHARE_FROM_AFAR = 0.15
_LATER_FASHION = {1821: 0, 1861: 0.2, 1881: 0.65, 1901: 1}


def _mixed(first: dict[str, float], second: dict[str, float], share: float) -> dict[str, float]:
    mixed = Counter({name: own * (1 - share) for name, own in first.items()})
    mixed.update({name: own * share for name, own in second.items()})
    return dict((+mixed).most_common())


def _forenames(early: str, later: str, ten_commonest: tuple[float, float]) -> dict[int, dict[str, float]]:
    before = zipf(early.split(), 3, ten_commonest[0])
    after = zipf(list(dict.fromkeys(later.split() + early.split())), 8, ten_commonest[1])
    return {year: _mixed(before, after, share) for year, share in _LATER_FASHION.items()}


def _from_afar(kind: str) -> dict[str, float]:
    return zipf(_FROM_AFAR[kind].split(), 8, 0.45 if kind == "surname" else 0.9)


def write_names(root: Folder) -> None:
    tables = {
        "male_forename": _forenames(_MEN, _LATER_MEN, (0.77, 0.52)),
        "female_forename": _forenames(_WOMEN, _LATER_WOMEN, (0.68, 0.4)),
        "surname": {1821: zipf(list(dict.fromkeys(_SURNAMES.split() + MADE_UP_SURNAMES)), 8, 0.1)},
    }
    for kind, by_year in tables.items():
        for year, shares in by_year.items():
            root.write(f"annotations/{kind}/{year}.txt", year, "the Zipf-Mandelbrot law", by_name(shares))
        # Most who come into the county are English.
        mixed = _mixed(by_year.get(1861, by_year[1821]), _from_afar(kind), _SHARE_FROM_AFAR)
        root.write(
            f"annotations/migration/{kind}/all.txt", 1861, "English names, with a share from afar", by_name(mixed)
        )
