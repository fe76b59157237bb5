# Prints the seconds that nearPD takes on a corrcoef file. Reading the file is not timed.
suppressMessages(library(Matrix))
words <- strsplit(trimws(readLines(commandArgs(trailingOnly = TRUE)[1])), " +")
cells <- do.call(rbind, Filter(function(w) length(w) == 3 && w[2] != "---", words))
keys <- unique(cells[, 1])
table <- matrix(0, length(keys), length(keys), dimnames = list(keys, keys))
table[cells[, 1:2]] <- as.numeric(cells[, 3])
cat(system.time(suppressWarnings(nearPD(table, corr = TRUE)))[["elapsed"]], "\n")
