#' Run any hublint command
#'
#' For the commands and options that have no function of their own, such as `show` and `rule`.
#'
#' @param ... The command's arguments, as strings. They go to the program as they are, with no shell.
#' @return The exit code, invisibly: 0, or 1 if the command found errors. The output is printed. If the program could
#'   not do its job, an error is raised.
#' @examplesIf has_hublint()
#' run_hublint("rule", "location-spelling")
#' run_hublint("show", example_hub())
#' @export
run_hublint <- function(...) {
  invisible(show_command(require_strings(c(...), "...")))
}

call_program <- function(arguments, ..., colour = FALSE) {
  force(arguments)
  program <- hublint_program()
  variables <- c(program_variables(program), if (colour) c(NO_COLOR = NA, FORCE_COLOR = "1"))
  run_process(program, arguments, ..., variables = variables)
}

# Prints what a command says, and returns its exit code.
show_command <- function(arguments, folder = NULL) {
  run <- call_program(arguments, folder = folder)
  writeLines(printable(run$stdout))
  if (!did_its_job(run)) {
    abort_failure(run)
  }
  inform(run$stderr)
  run$status
}

# Python also exits with 1 when it crashes.
did_its_job <- function(run) {
  run$status %in% 0:1 && !any(startsWith(run$stderr, "Traceback (most recent call last)"))
}

abort_failure <- function(run, reasons = NULL, result = NULL) {
  reasons <- c(run$stderr, reasons)
  if (!length(reasons)) {
    reasons <- paste("It ended with exit code", run$status)
  }
  abort("failure", "hublint could not do its job.", reasons, result = result)
}

# Runs `check` or `status` for its findings, and again for its text: the JSON has no source lines to print.
# Only the first run is given `fixes`.
review <- function(arguments, fixes = NULL, input = NULL) {
  run <- call_program(c(arguments, fixes, "--format=json"), input = input)
  answer <- tryCatch(jsonlite::parse_json(paste(run$stdout, collapse = "\n")), error = function(error) NULL)
  if (!is.list(answer) || is.null(answer$summary)) {
    abort_failure(run)
  }
  if (!did_its_job(run)) {
    result <- new_result(answer, run$status, from_frame = !is.null(input))
    abort_failure(run, list_findings(failures(result$findings)), result)
  }
  inform(run$stderr)
  shown <- call_program(c(arguments, "--format=full"), input = input, colour = TRUE)
  if (!did_its_job(shown)) {
    abort_failure(shown, printable(cli::ansi_strip(shown$stdout)))
  }
  new_result(answer, max(run$status, shown$status), shown$stdout, from_frame = !is.null(input))
}

failures <- function(findings) {
  is_failure <- findings$rule %in% c("cannot-check", "invalid-config")
  if (any(is_failure)) findings[is_failure, ] else findings
}

require_checked <- function(result) {
  if (result$files == 0 && result$errors == 0) {
    abort("nothing_checked", "hublint checked nothing, so it has no verdict.", cli::ansi_strip(result$text),
      result = result
    )
  }
  result
}
