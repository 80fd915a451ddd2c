# Runs one case in OptimalCutpoints and returns every component and both printed forms.
#
# Where R is known to be broken (differences/ names each place and checks R's raw behaviour),
# the result is mended here from R's own numbers, so that R's print and summary still apply.

suppressMessages(library(OptimalCutpoints))
TABLES <- c("Se", "Sp", "PPV", "NPV", "DLR.Positive", "DLR.Negative")

quietly <- function(value) suppressMessages(suppressWarnings(value))

run <- function(data, methods, arguments) {
  quietly(do.call(optimal.cutpoints,
                  c(list(X = "x", status = "status", methods = methods, data = data), arguments)))
}

optimum_at <- function(measures, positions) {
  tables <- lapply(measures[TABLES], function(table) table[positions, , drop = FALSE])
  errors <- function(rate, n) {
    table <- rate
    table[] <- NA
    table[, 1] <- round(n * (1 - rate[, 1]))
    table
  }
  c(list(cutoff = measures$cutoffs[positions]), tables,
    list(FP = errors(tables$Sp, measures$n$h), FN = errors(tables$Se, measures$n$d)))
}

# [max-npv-ppv]
max_npv_ppv <- function(measures) {
  smaller <- pmin(measures$PPV[, 1], measures$NPV[, 1])
  best <- which(round(smaller, 10) == round(quietly(max(smaller, na.rm = TRUE)), 10))
  result <- list(measures.acc = measures, optimal.cutoff = optimum_at(measures, best),
                 criterion = smaller)
  if (length(best)) result$optimal.criterion <- smaller[[best[1]]]
  result
}

# [min-pvalue-direction], [min-pvalue-ties]
min_pvalue <- function(measures, rows, arguments) {
  k <- length(measures$cutoffs)
  if (k == 1)  # [constant-marker]
    return(list(measures.acc = measures, optimal.cutoff = optimum_at(measures, NULL)))
  order <- if (arguments$direction == ">") k:1 else 1:k
  if (arguments$direction == ">") rows$x <- -rows$x
  result <- run(rows, "MinPvalue", arguments[c("tag.healthy", "control")])[[1]][[1]]
  best <- which.max(round(result$stat, 10))
  p <- round(result$criterion, 10)
  if (sum(p == min(p, na.rm = TRUE), na.rm = TRUE) > 1) {
    result$minimum.pvalue <- result$criterion[[best]]
    result$optimal.criterion <- adjusted(result$minimum.pvalue, rows$x, arguments$control)
  } else {
    stopifnot(result$optimal.cutoff$cutoff == result$measures.acc$cutoffs[best])
  }
  if (result$stat[[best]] < 1e-20)  # [min-pvalue-noise]
    result$optimal.criterion <- adjusted(1, rows$x, arguments$control)
  if (result$optimal.criterion < 0 || result$optimal.criterion > 1)  # [min-pvalue-range]
    result$optimal.criterion <- valid(result$stat[[best]], rows$x,
                                      rows$status != arguments$tag.healthy, arguments$control)
  for (curve in c("criterion", "stat", "RR")) result[[curve]] <- result[[curve]][order]
  result$measures.acc <- measures
  result$optimal.cutoff <- optimum_at(measures, order[best])
  result
}

# The formulas of the help page, with the percentages that R uses when there is no tie.
adjusted <- function(p, x, control) {
  if (control$adjusted.pvalue == "PALT5") return(-3.13 * p * (1 + 1.65 * log(p)))
  if (control$adjusted.pvalue == "PALT10") return(-1.63 * p * (1 + 2.35 * log(p)))
  ends <- 100 * c(mean(x <= sort(unique(x))[2]), mean(x == max(x)))
  z <- qnorm(1 - p / 2)
  odds <- ends / (1 - ends)
  value <- dnorm(z) * ((z - 1 / z) * quietly(log(odds[2] / odds[1])) + 4 / z)
  if (is.nan(value)) p else value
}

# The larger of the textbook's formula and the permutation p-value, which is found by carrying
# the distribution of the number of diseased along the sorted subjects.
valid <- function(stat, x, diseased, control) {
  z <- sqrt(stat)
  if (z <= 1) return(1)
  p <- pchisq(stat, 1, lower.tail = FALSE)
  ends <- switch(control$adjusted.pvalue, PALT5 = c(0.05, 0.95), PALT10 = c(0.1, 0.9),
                 c(mean(x == min(x)), mean(x < max(x))))
  formula <- dnorm(z) * ((z - 1 / z) * diff(qlogis(ends)) + 4 / z)
  if (control$adjusted.pvalue != "PADJMS" && p <= 0.1) formula <- adjusted(p, x, control)
  n <- length(x); d <- sum(diseased); k <- 0:d; x <- sort(x)
  chance <- as.numeric(k == 0); reached <- 0
  for (m in seq_len(n - 1)) {
    moves <- chance * (d - k) / (n - m + 1)
    chance <- chance - moves + c(0, moves[-(d + 1)])
    yates <- n * pmax(abs(k * n - m * d) - n / 2, 0)^2 / m / (n - m) / d / (n - d)
    out <- x[m] < x[m + 1] & yates >= stat * (1 - 1e-9)
    reached <- reached + sum(chance[out])
    chance[out] <- 0
  }
  min(1, max(formula, reached))
}

# [observed-prev-range]: a shift makes R rescale, and leaves the rescaled values as they were.
observed_prev <- function(result, rows, arguments) {
  range <- range(rows$x)
  if (range[1] < 0 || range[1] > 1 || range[2] <= 1) return(result)
  rows$x <- rows$x + 2
  shifted <- run(rows, "ObservedPrev", arguments["tag.healthy"])[[1]][[1]]
  best <- match(shifted$optimal.cutoff$cutoff, shifted$measures.acc$cutoffs)
  result$optimal.cutoff <- optimum_at(result$measures.acc, best)
  result
}

# [npv-limits-order]
in_order <- function(result) {
  for (part in c("measures.acc", "optimal.cutoff"))
    result[[part]]$NPV[, 2:3] <- result[[part]]$NPV[, 3:2]
  result
}

mended_fit <- function(data, methods, arguments) {
  fit <- run(data, setdiff(methods, c("MaxNPVPPV", "MinPvalue")), arguments)
  levels <- if (is.null(fit$levels.cat)) "Global" else fit$levels.cat
  swapped <- arguments$ci.fit &&
    arguments$control$ci.PV %in% c("Transformed", "NotTransformed", "GartNam")
  results <- sapply(methods, function(method) list(), simplify = FALSE)
  for (i in seq_along(levels)) {
    rows <- if (is.null(fit$levels.cat)) fit$data else fit$data[fit$data$group == levels[i], ]
    measures <- fit$Youden[[i]]$measures.acc
    for (method in methods) {
      result <- switch(method,
                       MaxNPVPPV = max_npv_ppv(measures),
                       MinPvalue = min_pvalue(measures, rows, arguments),
                       ObservedPrev = observed_prev(fit[[method]][[i]], rows, arguments),
                       fit[[method]][[i]])
      results[[method]][[levels[i]]] <- if (swapped) in_order(result) else result  # [global-name]
    }
  }
  fit$methods <- methods
  structure(c(results, fit[setdiff(names(fit), methods)]), class = class(fit))
}

below_call <- function(shown) {
  lines <- capture.output(print(shown))
  paste(lines[-seq_len(which(lines == "")[2] - 1)], collapse = "\n")
}

# [empty-result]: a stand-in lets R print, and then becomes the dash that R uses for padding.
printed <- function(fit) {
  for (method in fit$methods) for (level in names(fit[[method]]))
    if (!length(fit[[method]][[level]]$optimal.cutoff$cutoff))
      fit[[method]][[level]]$optimal.cutoff$cutoff <- -Inf
  gsub("-Inf", "   -", below_call(fit))
}

reference <- function(data, methods, arguments, control) {
  arguments$control <- do.call(control.cutpoints, control)
  fit <- mended_fit(data, methods, arguments)
  parts <- list()
  for (level in names(fit$Youden)) {
    measures <- fit$Youden[[level]]$measures.acc
    for (name in names(measures)) parts[[paste(level, name)]] <- unlist(measures[[name]])
    for (method in methods) {
      result <- fit[[method]][[level]]
      stopifnot(identical(result$measures.acc, measures))
      result$cutoff <- as.numeric(result$optimal.cutoff$cutoff)
      result$measures <- as.numeric(unlist(result$optimal.cutoff[c(TABLES, "FP", "FN")]))
      for (name in setdiff(names(result), c("measures.acc", "optimal.cutoff")))
        parts[[paste(level, method, name)]] <- result[[name]]
    }
  }
  fit$call <- as.call(c(as.name("call"), arguments[c("ci.fit", "conf.level")]))
  # One long vector crosses to Python far faster than many short ones.
  list(names = names(parts), lengths = lengths(parts), values = as.numeric(unlist(parts)),
       print = printed(fit), summary = below_call(summary(fit)))
}
