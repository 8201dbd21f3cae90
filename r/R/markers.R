# Findings in RStudio's Markers pane.

wants_markers <- function() {
  !isFALSE(getOption("hublint.markers")) &&
    requireNamespace("rstudioapi", quietly = TRUE) &&
    rstudioapi::hasFun("sourceMarkers")
}

# With no findings, this clears the markers of the last check.
show_markers <- function(findings) {
  if (wants_markers()) {
    # RStudio refuses the whole set if one marker has no file.
    findings <- findings[utils::file_test("-f", findings$path), ]
    markers <- lapply(seq_len(nrow(findings)), function(index) as_marker(findings[index, ]))
    tryCatch(
      rstudioapi::sourceMarkers("hublint", markers, autoSelect = "none"),
      error = function(error) inform(paste("The markers could not be shown:", conditionMessage(error)))
    )
  }
}

# A file at `path` would hold other data, so the markers lead to a copy of what was checked.
show_frame_markers <- function(findings, saved, path) {
  if (wants_markers()) {
    folder <- file.path(tempdir(), "hublint-frame")
    unlink(folder, recursive = TRUE)
    dir.create(folder)
    copy <- file.path(folder, basename(path))
    # The program may respell the path's slashes and case.
    in_frame <- tolower(basename(findings$path)) == tolower(basename(path))
    if (any(in_frame)) {
      file.rename(saved, copy)
    }
    findings$path[in_frame] <- copy
    show_markers(findings)
  }
}

as_marker <- function(found) {
  row <- if (is.na(found$line) && !is.na(found$row)) paste0("row ", found$row, ": ")
  help <- if (!is.na(found$help) && nzchar(found$help)) paste0("; ", found$help)
  list(
    type = if (found$severity == "note") "info" else found$severity,
    file = normalizePath(found$path, "/"),
    line = max(found$line, 1L, na.rm = TRUE),
    column = max(found$column, 1L, na.rm = TRUE),
    message = printable(paste0(row, found$message, help, " [", found$rule, "]"))
  )
}
