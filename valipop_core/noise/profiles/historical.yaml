# Errors like those of the records of 1850 to 1940. A rate is the share of cells in one record that have that error.
# The examples are clean first, and then as written.

# From `valipop calibrate`, on 4,320 men linked between Iowa's census of 1915 and the US census of 1940.
forename:
  spelling: 0.0435  # one letter, and it sounds the same: Clarence, Clarance
  respelling: 0.0144  # several letters, and it sounds the same: Merrel, Merl
  spacing: 0.0004  # Leroy, Le roy
  transposition: 0.0015  # Alfred, Alferd
  misreading: 0.0088  # one letter, and it sounds different: Lloyd, Lloys
  first_letter: 0.0067  # Tracy, Fracy
  garbling: 0.0010  # several letters, and it sounds different: Albert, Alben
  other_name: 0.0076  # Donald, Fred
  initial: 0.0017
  abbreviation: 0.0180  # Charles, Chas
  nickname: 0.0191  # Joseph, Joe
surname:
  spelling: 0.0753
  respelling: 0.0135
  spacing: 0.0077
  transposition: 0.0057
  misreading: 0.0160
  first_letter: 0.0038
  garbling: 0.0135
  other_name: 0.0006
age:  # at 30-39; the young err less and the old more
  off_by_one: 0.1836
  off_by_two: 0.0113
  off_by_several: 0.0005  # by 3 to 5 years
  off_by_many: 0.0030  # by 6 to 15
  heaping: 0.042  # from the Cornish census below, whose Whipple's index is 117

# From FreeCEN's transcript of a district of Cornwall in 1851, by `benchmarks/noise.py sources`.
place:
  spelling: 0.045
  respelling: 0.021
  spacing: 0.001
  misreading: 0.005
  blank: 0.010
occupation:
  spelling: 0.023
  respelling: 0.004
  spacing: 0.009
  misreading: 0.005
  blank: 0.008

# Assumed, since neither source shows them.
date:
  wrong_day: 0.015
  wrong_month: 0.005
  swapped: 0.005  # day and month
  wrong_year: 0.005
middle_name:
  spelling: 0.04
  first_letter: 0.02
sex:
  wrong: 0.003
condition:
  wrong: 0.01
record:
  lost: 0.02
  duplicate: 0.005

# Where the errors fall. The first two give the odds ratio of 1.5 to 1.8 that real sets of true pairs have between
# errors in two fields, and the third a linker's lower recall for the foreign-born. The last is assumed.
clustering:
  careless_records: 2.5  # a fifth of records have this many times the errors of the rest
  careless_clerks: 2  # and so do the records of a fifth of clerks
  immigrants_names: 2.3
  lost_by_household: 0.6  # the share of a census's lost lines that go as whole households
