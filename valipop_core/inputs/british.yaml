# How people were named in Britain in the 1800s, and what their records said of them. docs/customs.md has the rules.
# Each value is a share, or shares by year such as {1810: 0.08, 1850: 0.32}. Copy this file for another country.
# "Registers" are FreeREG's transcripts of three English parishes, and "Cornwall" is FreeCEN's of a district in 1851.

# Names. A year is that of birth.
middle_names: {1770: 0.01, 1810: 0.08, 1830: 0.17, 1850: 0.32, 1880: 0.5, 1910: 0.7}  # registers; after 1850 assumed
family_middle_names: 0.35  # of middle names, those that are a surname of the mother's family: registers
known_by_middle_name: 0.03  # assumed
mothers_surname: 0.97  # of children born outside marriage: Cornwall has 27 of 27

# Middle names on records. From here on, a year is that of the record.
own_middle_names: 0.9  # those of a bride, a groom or the deceased that are written: assumed
relatives_middle_names: 0.4  # those of a parent or a spouse: registers
register_initials: 0.03  # of those that are written, the ones that are only an initial: assumed
census_middle_names: 0.8  # Cornwall, against the registers
census_initials: 0.48  # Cornwall

# Births, weddings and deaths. All are assumed.
fathers_named_at_birth: 0.1  # of children born outside marriage
fathers_named_later: 0.2  # on their own weddings and deaths
married_names: 1  # wives and widows who wed and die under their husband's surname
parents_forgotten: 0.2  # deaths at 80 that name neither parent
parents_forgotten_far_away: 0.2  # the same, for adults who die abroad or 30 km from their birthplace
misremembered_dates: 0.3  # such as the parents' wedding on a birth
divorce_stated: 0  # the separated who say so, in a census or through whoever registers their death

# Censuses. Boarders after 1851, and the last three, are assumed.
visitors: 0.011  # of all people: Cornwall
children_with_kin: 0.04  # of sons and daughters of 2 to 19, if they have such kin: gives about Cornwall's households with kin
boarders: {1851: 0.01, 1861: 0.4, 1901: 0.7}  # of lodgers: Cornwall has 2 of 325
nurse_children: 0.5  # of lodgers under 10 who are there without a parent
passing_as_married: 0.75  # of couples who live together unwed
stepchildren_renamed: 0.6  # of those under 16 who live with a stepfather
