#' The result of a check
#'
#' [check_submission()], [check_frame()], [hub_status()] and [fix_submission()] return a list of class
#' `hublint_result`. It prints as the command's output does. Its elements are:
#'
#' * `ok`: `TRUE` if at least one file was checked and there are no errors or, in a strict check, warnings.
#' * `files`, `errors`, `warnings`: how many files were checked, and how many of each were found.
#' * `findings`: the data frame that `as.data.frame()` returns.
#' * `status`: from [hub_status()] only.
#'
#' @param x A `hublint_result`.
#' @param row.names,optional,... Not used.
#' @return `as.data.frame()` returns one row for each finding. It has these columns even when it has no rows:
#'
#' * `path`, `rule`, `message`, `help`: text.
#' * `severity`: `"error"`, `"warning"` or `"note"`.
#' * `line`, `column`, `end_line`, `end_column`: the first place in a text file, or `NA`.
#' * `row`, `field`: the row of the table and the name of its column, or `NA`.
#' * `count`: how many places share the cause.
#' * `fix`: `"safe"`, `"unsafe"` or `NA`.
#'
#' `format()` returns the printed lines, without colour.
#' @examplesIf has_hublint()
#' result <- check_submission(example_hub())
#' result$ok
#' as.data.frame(result)[c("rule", "row", "field", "count")]
#' @name hublint_result
NULL

finding_columns <- list(
  path = NA_character_, rule = NA_character_, severity = NA_character_, message = NA_character_, help = NA_character_,
  line = NA_integer_, column = NA_integer_, end_line = NA_integer_, end_column = NA_integer_,
  row = NA_integer_, field = NA_character_, count = NA_integer_, fix = NA_character_
)

# Without `text`, the program could not finish.
new_result <- function(answer, exit_code, text = NULL, from_frame = FALSE) {
  findings <- findings_frame(answer$diagnostics)
  if (is.null(text)) {
    text <- printable(c(list_findings(findings, most = Inf), "hublint could not do its job."))
  }
  result <- list(
    ok = identical(exit_code, 0L) && answer$summary$files > 0,
    files = answer$summary$files,
    errors = answer$summary$errors,
    warnings = answer$summary$warnings,
    findings = findings,
    text = c(text, fix_hint(findings, from_frame)),
    exit_code = exit_code
  )
  result$status <- if (!is.null(answer$status)) read_status(answer$status)
  structure(result, class = "hublint_result")
}

findings_frame <- function(diagnostics) {
  column <- function(missing, name) {
    vapply(diagnostics, function(found) if (is.null(found[[name]])) missing else found[[name]], missing)
  }
  list2DF(Map(column, finding_columns, names(finding_columns)))
}

# The command's text names its own options.
fix_hint <- function(findings, from_frame) {
  if (from_frame && !all(is.na(findings$fix))) {
    return("In R, correct the data frame, or write it with write_submission() and run fix_submission().")
  }
  c(
    if ("safe" %in% findings$fix) "In R, --fix is fix_submission(path).",
    if ("unsafe" %in% findings$fix) "In R, --unsafe-fixes is fix_submission(path, unsafe = TRUE); try preview = TRUE."
  )
}

# Findings in brief, for an error's message.
list_findings <- function(findings, most = 10) {
  lines <- lapply(seq_len(min(nrow(findings), most)), function(index) {
    found <- findings[index, ]
    row <- if (!is.na(found$row)) paste0(" (row ", found$row, ")")
    place <- if (is.na(found$line)) row else paste0(":", found$line)
    c(
      paste0(found$path, place, ": ", found$severity, "[", found$rule, "] ", found$message),
      if (!is.na(found$help) && nzchar(found$help)) paste("  help:", found$help)
    )
  })
  c(unlist(lines), if (nrow(findings) > most) paste("... and", nrow(findings) - most, "more"))
}

#' @rdname hublint_result
#' @export
print.hublint_result <- function(x, ...) {
  writeLines(if (cli::num_ansi_colors() > 1) x$text else format(x))
  invisible(x)
}

#' @rdname hublint_result
#' @export
format.hublint_result <- function(x, ...) {
  as.character(cli::ansi_strip(x$text))
}

#' @rdname hublint_result
#' @export
as.data.frame.hublint_result <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  x$findings
}

#' Stop a script unless a check passed
#'
#' Raises an error that lists the findings. It also does so if nothing was checked, as when [hub_status()] finds no
#' new work. Under `Rscript`, the script then ends with a status other than 0.
#'
#' @param result A [result][hublint_result].
#' @param strict Whether to stop for warnings too. A result of a strict check always does.
#' @return `result`, invisibly.
#' @examplesIf has_hublint()
#' hub <- example_hub()
#' check_submission(file.path(hub, "model-output", "acme-arima")) |> stop_for_errors()
#' try(check_submission(file.path(hub, "model-output", "birch-seir")) |> stop_for_errors())
#' @export
stop_for_errors <- function(result, strict = FALSE) {
  if (!inherits(result, "hublint_result")) {
    abort("bad_input", "`result` must come from check_submission(), check_frame(), fix_submission() or hub_status().")
  }
  warnings_fail <- require_flag(strict, "strict") || (!result$ok && result$errors == 0)
  if (!result$exit_code %in% 0:1) {
    abort("failure", format(result), result = result)
  }
  require_checked(result)
  failing <- result$findings[result$findings$severity %in% c("error", if (warnings_fail) "warning"), ]
  if (nrow(failing) || !result$ok) {
    counts <- c(plural(result$errors, "error"), if (result$warnings) plural(result$warnings, "warning"))
    listed <- list_findings(failing[order(failing$severity), ])
    abort("invalid", paste0("hublint found ", paste(counts, collapse = " and "), "."), listed, result = result)
  }
  invisible(result)
}
