# Writes the files of this folder from the bundled data: run `Rscript write.R` here.
# The committed ones are from R 4.2.2.
elas <- read.csv("../../../datasets/elas.csv", stringsAsFactors = TRUE)
melanoma <- read.csv("../../../datasets/melanoma.csv")
part <- elas[seq(1, nrow(elas), by = 6), ]
write.csv(part, "write_csv.csv")
write.csv2(part, "write_csv2.csv")
write.table(part, "write_table.txt")
write.table(part, "write_table_comma_decimal.txt", dec = ",", row.names = FALSE)
write.table(part, "write_table_tabs.txt", sep = "\t", quote = FALSE)
write.table(part, "write_table_commas.txt", sep = ",")

awkward <- data.frame(
  dose = c(1e-5, NA, Inf, 1234.5), ill = c(TRUE, FALSE, NA, TRUE),
  site = factor(c("z", "Coru\u00f1a", NA, "z"), levels = c("z", "Coru\u00f1a")),
  note = c("a \"quoted\" word", NA, "x, y", "z")
)
write.table(awkward, "awkward.txt", fileEncoding = "UTF-8")
saveRDS(awkward, "awkward.rds")

saveRDS(elas, "elas.rds")
tibble <- structure(elas, class = c("tbl_df", "tbl", "data.frame"))
saveRDS(tibble, "tibble_version2.rds", version = 2, compress = FALSE)
save(elas, file = "elas.rda", compress = "xz")
helper <- function(x) x + 1
save(elas, melanoma, helper, file = "workspace.RData", compress = "bzip2")
saveRDS(1:3, "vector.rds")
