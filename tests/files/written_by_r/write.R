# Writes the files of this folder from the bundled data: run `Rscript write.R` here.
# The committed ones are from R 4.2.2 and haven 2.5.1.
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

# The classes and attributes that haven gives to the columns of an SPSS file.
labelled <- function(x, ...) {
  structure(x, ..., class = c("haven_labelled_spss", "haven_labelled", "vctrs_vctr", "double"))
}
imported <- data.frame(id = 1:4, id = 5:8, check.names = FALSE)
imported$score <- labelled(c(1, 99, -2, 4), na_values = 99, na_range = c(-9, -1))
imported$ill <- labelled(c(0, 1, 1, 0), labels = c(no = 0, yes = 1))
imported$scaled <- scale(c(1, 3, 5, 7), scale = FALSE)
imported$pair <- cbind(a = 1:4, b = 5:8)
imported$seen <- strptime(rep("2020-01-31", 4), "%Y-%m-%d", tz = "UTC")
names(imported)[1:2] <- "id"
saveRDS(imported, "imported.rds")
haven::write_sas(head(read.csv("../../../datasets/elas.csv"), 12), "elas.sas7bdat")
