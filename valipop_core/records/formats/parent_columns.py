"""What TD and EG_SKYE say of parents, under the same headings and in the same order."""

from valipop_core.records.formats.record_format import BirthColumns, Column, DeathColumns, WeddingColumns, said
from valipop_core.records.kinds import Kind

PARENTS_AT_BIRTH: BirthColumns = (
    said("father's forename", "father.forename"),
    said("father's surname", "father.surname"),
    said("father's occupation", "father.occupation"),
    said("mother's forename", "mother.forename"),
    said("mother's maiden surname", "mother.surname"),
    said("mother's occupation", "mother.occupation"),
    Column("day of parents' marriage", Kind.DAY, lambda p: p.stated_wedding.day),
    Column("month of parents' marriage", Kind.MONTH, lambda p: p.stated_wedding.month_name),
    Column("year of parents' marriage", Kind.YEAR, lambda p: p.stated_wedding.year),
)

PARENTS_AT_DEATH: DeathColumns = (
    said("father's forename", "father.forename"),
    said("father's surname", "father.surname"),
    said("father's occupation", "father.occupation"),
    said("if father deceased", "father.deceased"),
    said("mother's forename", "mother.forename"),
    said("mother's maiden surname", "mother.surname"),
    said("mother's occupation", "mother.occupation"),
    said("if mother deceased", "mother.deceased"),
)

PARENTS_AT_WEDDING: WeddingColumns = (
    said("groom's father's forename", "groom_father.forename"),
    said("groom's father's surname", "groom_father.surname"),
    said("groom's father's occupation", "groom_father.occupation"),
    said("if groom's father deceased", "groom_father.deceased"),
    said("groom's mother's forename", "groom_mother.forename"),
    said("groom's mother's maiden surname", "groom_mother.surname"),
    said("if groom's mother deceased", "groom_mother.deceased"),
    said("bride's father's forename", "bride_father.forename"),
    said("bride's father's surname", "bride_father.surname"),
    said("bride's father's occupation", "bride_father.occupation"),
    said("if bride's father deceased", "bride_father.deceased"),
    said("bride's mother's forename", "bride_mother.forename"),
    said("bride's mother's maiden surname", "bride_mother.surname"),
    said("if bride's mother deceased", "bride_mother.deceased"),
)
