# Writes a column of every class, and a workspace with every type of object: run
# `Rscript classes.R` here. The committed files are from R 4.2.2, haven 2.5.1 and bit64 4.0.5.
x <- c(1.5, NA, -3, 40)
days <- as.Date(c("2020-01-31", NA, "1969-12-31", "2024-02-29"))
moments <- as.POSIXct(c("2020-01-31 23:30:00", NA, "1969-12-31 00:00:00", "2024-02-29 12:00:00"), "UTC")
latin1 <- iconv(c("Coru\u00f1a", NA, "a b", "?"), "UTF-8", "latin1")
columns <- list(
  double = x, ts = ts(x, start = 2), as_is = I(x), named = setNames(x, letters[1:4]),
  array = array(x, 4), matrix = cbind(x), wrapped = .Internal(wrap_meta(x, 0L, 0L)),
  table = as.table(x), noquote = noquote(x), described = structure(x, label = "Dose", class = "labelled"),
  difftime = as.difftime(x, units = "weeks"), hms = hms::hms(x), text_of_numbers = as.character(x),
  labelled = haven::labelled(x, c(low = -3)), one_column = data.frame(x), scalars = as.list(x),
  tagged = haven::labelled(c(1.5, haven::tagged_na("a"), -3, 40), c(refused = haven::tagged_na("a"))),
  spss = haven::labelled_spss(c(1.5, 99, -3, 40), c(unknown = 99), na_range = c(90, Inf)),
  integer = c(1L, NA, 3L, 4L), integer64 = bit64::as.integer64(c(1, NA, 3, 4)),
  roman = as.roman(c(1, NA, 3, 4)), hexmode = as.hexmode(c(1L, NA, 3L, 4L)),
  text_of_integers = as.character(c(1L, NA, 3L, 4L)),
  descending = 4:1, sequence = as.numeric(4:1), raw = as.raw(4:1),
  long_id = bit64::as.integer64("9007199254740993") + 0:3,
  logical = c(TRUE, NA, FALSE, TRUE), complex = x + 1i, latin1 = latin1,
  labelled_text = haven::labelled_spss(c("y", "?", "n", "y"), c(yes = "y"), na_values = "?"),
  ordered = ordered(c("low", NA, "high", "low"), c("low", "high")), na_level = addNA(c("b", NA, "a", "b")),
  date = days, idate = data.table::as.IDate(days), posixct = moments,
  tokyo = structure(moments, tzone = "Asia/Tokyo"), posixlt = as.POSIXlt(moments),
  far_date = structure(c(0, Inf, 1e12, 1), class = "Date"),
  version = numeric_version(c("1.2", "1.10", "2.0", "3.1")),
  pair = cbind(1:4, 5:8), surv = survival::Surv(1:4, c(1, 0, 1, 1)), frame = data.frame(a = 1:4, b = 1:4),
  lists = list(1, 1:2, NULL, sum), expression = expression(a, b + 1, 2, "c"),
  bits = bit::as.bit(c(TRUE, FALSE, TRUE, TRUE)), period = lubridate::minutes(1:4)
)
classes <- structure(columns, class = "data.frame", row.names = c("a", "b", "c", "d"))
saveRDS(classes, "classes.rds")
saveRDS(classes, "classes_version2.rds", version = 2)
saveRDS(classes, "classes_ascii.rds", ascii = TRUE, compress = TRUE)
native <- gzfile("classes_native.rds", "wb")
serialize(classes, native, xdr = FALSE)
close(native)

visits <- data.frame(m = c(1, 2, 4, 3, 5, 6), st = c(0, 0, 0, 1, 1, 1))
fit <- glm(st ~ m, binomial, visits)
saveRDS(fit, "glm.rds", compress = "xz")
saveRDS(list(a = list(visits = visits), n = 6), "list.rds")
saveRDS(as.matrix(visits), "matrix.rds")
saveRDS(data.table::as.data.table(visits), "data_table.rds")
setClass("Patient", representation(age = "numeric"))
others <- list(
  new("Patient", age = 3), as.environment("package:stats"), asNamespace("stats"), baseenv(),
  .BaseNamespaceEnv, emptyenv(), `if`, as.raw(1:3), quote(f(a, )), compiler::cmpfun(function(...) ..1),
  (function(...) environment())(1 + 2), rlang::new_weakref(globalenv()), as.pairlist(1:3000),
  Reduce(function(a, b) call("+", a, b), rep(list(quote(x)), 1500))
)
suppressWarnings(save(fit, others, visits, file = "models.RData", compress = "xz"))
