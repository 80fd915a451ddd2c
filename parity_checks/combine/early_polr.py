"""MASS::polr as early versions had it, on the samples of Kang et al.'s settings.

Those versions closed the outer classes at -100 and 100 rather than at infinity. With skewed markers
the linear predictor passes 100, which changes both the fit and the samples on which it fails. With
normal markers it fails on the small samples that separate best.
"""

import numpy as np

from parity_checks.published import kang
from parity_checks.r_session import run_r

_VOLUMES = """
    text <- paste(deparse(MASS:::polr.fit, width.cutoff = 500), collapse = "\\n")
    edits <- c("c(-Inf, " = "c(-100, ", ", Inf)" = ", 100)",
               "pmin(100," = "pmin(Inf,", "pmax(-100," = "pmax(-Inf,")
    for (old in names(edits)) {
        stopifnot(grepl(old, text, fixed = TRUE))
        text <- gsub(old, edits[[old]], text, fixed = TRUE)
    }
    early <- MASS::polr
    environment(early) <- new.env(parent = environment(early))
    environment(early)$polr.fit <- eval(parse(text = text), environment(early))
    volume <- function(rows) {
        z <- x[rows, ]
        fit <- tryCatch(suppressWarnings(early(factor(y) ~ z)), error = function(e) NULL)
        if (is.null(fit)) return(NaN)
        s <- split(drop(z %*% coef(fit)), y)
        mean(colMeans(outer(s[[1]], s[[2]], "<")) * rowMeans(outer(s[[2]], s[[3]], "<")))
    }
    apply(matrix(seq_len(nrow(x)), length(y)), 2, volume)
"""


def r_volumes(number: int) -> list[float]:
    """Return the training VUS in each sample of a table; NaN where the fit fails."""
    volumes = run_r(
        _VOLUMES, x=np.vstack(list(kang.samples(number))), y=kang.recorded_stage(number)
    )
    return [round(float(volume), 14) for volume in volumes]
