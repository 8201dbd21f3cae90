# The typed formats, through whichever package the user has.

format_packages <- list(parquet = c("arrow", "nanoparquet"), arrow = "arrow")

format_function <- function(format, name, purpose) {
  for (package in format_packages[[format]]) {
    if (requireNamespace(package, quietly = TRUE)) {
      return(getExportedValue(package, name))
    }
  }
  abort(
    "bad_input",
    paste0(purpose, " needs the R package ", paste(format_packages[[format]], collapse = " or "), "."),
    paste0("Run install.packages(\"", utils::tail(format_packages[[format]], 1), "\").")
  )
}

write_parquet <- function(x, file, name) {
  write <- format_function("parquet", "write_parquet", "Writing a data frame as parquet")
  write(x, file, compression = if (grepl("\\.gz(ip)?\\.[^.]+$", name, ignore.case = TRUE)) "gzip" else "snappy")
}

write_arrow <- function(x, file) {
  format_function("arrow", "write_feather", "Writing a data frame as an arrow file")(x, file)
}

read_typed <- function(file) {
  format <- if (identical(readBin(file, "raw", 4), charToRaw("PAR1"))) "parquet" else "arrow"
  reader <- c(parquet = "read_parquet", arrow = "read_feather")[[format]]
  read <- format_function(format, reader, paste0("This round takes no CSV, and its ", format, " template"))
  list2DF(as.list(read(file)))
}
