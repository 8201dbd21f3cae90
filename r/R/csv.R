# A data frame as CSV. write.csv() would keep only 15 digits, and write 100000 as 1e+05.

rows_at_once <- 100000

write_csv <- function(columns, connection) {
  write_lines <- function(lines) writeLines(lines, connection, useBytes = TRUE)
  write_lines(paste(csv_cells(names(columns)), collapse = ","))
  rows <- length(columns[[1]])
  for (first in seq(1, by = rows_at_once, length.out = ceiling(rows / rows_at_once))) {
    some <- first:min(first + rows_at_once - 1, rows)
    cells <- lapply(unname(columns), function(column) csv_cells(column[some]))
    write_lines(do.call(paste, c(cells, sep = ",")))
  }
}

# Ids have few distinct values, so each is spelt once.
csv_cells <- function(values) {
  # An integer64 is stored in a double's bits, which match() would misread.
  keys <- if (inherits(values, "integer64")) as.character(values) else as.vector(unclass(values))
  distinct <- !duplicated(keys)
  text <- cell_text(values[distinct])
  needs_quotes <- grepl("[\",\r\n]", text, useBytes = TRUE)
  text[needs_quotes] <- paste0("\"", as_utf8(gsub("\"", "\"\"", text[needs_quotes], useBytes = TRUE)), "\"")
  text[is.na(text)] <- "NA"
  text[match(keys, keys[distinct])]
}

cell_text <- function(values) {
  if (inherits(values, "Date")) {
    format(values, "%Y-%m-%d")
  } else if (inherits(values, "POSIXct")) {
    format(values, "%Y-%m-%dT%H:%M:%SZ", tz = "UTC")
  } else if (is.double(values) && !inherits(values, "integer64")) {
    number_text(as.vector(unclass(values)))
  } else {
    as_utf8(as.character(values))
  }
}

# The fewest digits that read back as the same number.
number_text <- function(numbers) {
  numbers[numbers %in% 0] <- 0 # Rounding leaves -0, which R shows as 0.
  text <- sprintf("%.15g", numbers)
  is_long_id <- is.finite(numbers) & abs(numbers) >= 1e15 & abs(numbers) <= 2^53 & numbers == trunc(numbers)
  text[is_long_id] <- sprintf("%.0f", numbers[is_long_id])
  unsure <- which(is.finite(numbers))
  for (longer in c("%.16g", "%.17g")) {
    unsure <- unsure[read_numbers(text[unsure]) != numbers[unsure]]
    text[unsure] <- sprintf(longer, numbers[unsure])
  }
  text[is.na(numbers) & !is.nan(numbers)] <- NA
  text
}

# as.numeric() is sometimes out by the last bit. jsonlite rounds correctly, as the hubs' readers do.
read_numbers <- function(text) {
  as.double(unlist(jsonlite::parse_json(paste0("[", paste(text, collapse = ","), "]"))))
}
