#' Write a data frame as it was checked
#'
#' Writes the file that [check_frame()] judges. It does not check it. `write.csv()` gives a different file: it adds row
#' names, keeps 15 digits, and writes 100000 as `1e+05`.
#'
#' @section How a data frame is written:
#' In CSV, a number has the fewest digits that read back as the same number. Text and factors keep their spelling, in
#' UTF-8. A `Date` is `2025-11-22`, a `POSIXct` is `2025-11-22T05:00:00Z`, and a missing value is `NA`. Row names are
#' left out. A column that holds a list, a matrix or a data frame is refused.
#'
#' A name that ends in `.gz` gives compressed CSV. One in `.parquet` or `.pqt` needs the package arrow or nanoparquet,
#' and one in `.arrow` needs arrow. These keep R's types, so a double `horizon` is not an integer.
#'
#' @param x A data frame, such as a tibble or a data.table.
#' @param path Where to write it. The extension chooses the format. A missing folder is made.
#' @param overwrite Whether to replace a file that exists. It is replaced only once the new one is complete.
#' @return `path`, invisibly.
#' @examples
#' path <- tempfile(fileext = ".csv")
#' write_submission(data.frame(location = "01", output_type_id = c(0.025, NA), value = c(1 / 3, 100000)), path)
#' readLines(path)
#' @export
write_submission <- function(x, path, overwrite = FALSE) {
  require_frame(x)
  file <- path.expand(require_string(path, "path"))
  if (!require_flag(overwrite, "overwrite") && file.exists(file)) {
    abort("bad_input", paste(path, "exists. To replace it, add overwrite = TRUE."))
  }
  saved <- tempfile("frame")
  # A rename is atomic only within a folder.
  beside <- tempfile(".hublint", dirname(file))
  on.exit(unlink(c(saved, beside), expand = FALSE))
  write_frame(x, saved, path)
  dir.create(dirname(file), showWarnings = FALSE, recursive = TRUE)
  if (!suppressWarnings(file.copy(saved, beside) && file.rename(beside, file))) {
    abort("bad_input", paste(path, "could not be written. It may be open in another program, or in a locked folder."))
  }
  invisible(path)
}

require_frame <- function(x) {
  if (!is.data.frame(x)) {
    hint <- if (is.character(x)) "To check a file, use check_submission(path)."
    abort("bad_input", paste0("`x` must be a data frame, not ", class(x)[1], "."), hint)
  }
  if (!length(x)) {
    abort("bad_input", "`x` has no columns.")
  }
}

# Writes `x` to `file`, in the format that `name` calls for.
write_frame <- function(x, file, name) {
  columns <- Map(flat_column, x, names(x))
  extension <- tolower(tools::file_ext(name))
  if (extension %in% c("parquet", "pqt")) {
    write_parquet(list2DF(columns), file, name)
  } else if (extension == "arrow") {
    write_arrow(list2DF(columns), file)
  } else if (extension == "zip") {
    abort("bad_input", "R cannot write a zip file by itself. Use the same name with .csv.")
  } else {
    connection <- if (extension == "gz") gzfile(file, "wb") else file(file, "wb")
    on.exit(close(connection))
    write_csv(columns, connection)
  }
}

flat_column <- function(column, name) {
  if (inherits(column, "POSIXlt")) {
    return(as.POSIXct(column))
  }
  if (is.list(column) || length(column) != NROW(column)) {
    kind <- if (is.data.frame(column)) "a data frame" else if (is.list(column)) "a list" else "a matrix"
    abort(
      "bad_input",
      paste0("Column `", name, "` is ", kind, ", and a file holds one value in each cell."),
      "Give each value a row of its own, as with tidyr::unnest()."
    )
  }
  # scale() and predict() give a matrix of one column.
  if (!is.null(dim(column))) {
    dim(column) <- NULL
  }
  column
}
