# Links a benchmark's births to its deaths, in base R. Usage: Rscript THIS_FILE BENCHMARK_DIR PAIRS.csv

arguments <- commandArgs(trailingOnly = TRUE)
mentions <- read.csv(file.path(arguments[1], "blind", "mentions.csv"), na.strings = "", encoding = "UTF-8")

# Each record's own person, with the forenames of the parents whom it names.
people <- function(kind, role) {
  records <- mentions[mentions$record_type == kind, ]
  own <- records[records$role == role, ]
  for (parent in c("mother", "father")) {
    named <- records[records$role == parent, ]
    own[[parent]] <- named$forename[match(own$record_id, named$record_id)]
  }
  own[complete.cases(own[c("forename", "surname", "birth_year")]), ]
}

pairs <- merge(people("birth", "child"), people("death", "deceased"), by = c("forename", "surname", "sex"))
pairs <- pairs[abs(pairs$birth_year.x - pairs$birth_year.y) <= 2, ]

agree <- function(field) (pairs[[paste0(field, ".x")]] == pairs[[paste0(field, ".y")]]) %in% TRUE
score <- agree("mother") + agree("father") + agree("parish")
write.csv(data.frame(left = pairs$record_id.x, right = pairs$record_id.y, score), arguments[2])
