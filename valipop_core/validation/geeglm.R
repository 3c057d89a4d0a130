# Fits one model of the ValiPop score. The rows of a cluster are adjacent and in order.
function(rows, terms) {
  model <- reformulate(paste(terms, collapse = " * "), response = "freq")
  # geeglm prints a model matrix that it refuses; its error says enough.
  capture.output(fit <- geepack::geeglm(model, id = cluster, data = rows, corstr = "ar1"))
  found <- summary(fit)$coefficients
  list(
    term = rownames(found),
    estimate = found[["Estimate"]],
    std_err = found[["Std.err"]],
    p = found[["Pr(>|W|)"]]
  )
}
