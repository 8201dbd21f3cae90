#' Check files, folders or a whole hub
#'
#' Runs `hublint check`. An *error* among the findings means that the hub will reject the file; a *warning*, that it
#' breaks the hub's instructions or looks like a mistake. Findings do not stop a script: [stop_for_errors()] does. An R
#' error is raised if the program cannot do its job, or finds no submission to check.
#'
#' In RStudio, the findings also appear in the Markers pane, unless the option `hublint.markers` is `FALSE`.
#'
#' @param path Files or folders, absolute or relative to the working directory.
#' @param hub The hub's folder or git URL, for a draft that is outside the hub. By default, the hub that holds `path`.
#' @param profile The name of a built-in profile, in place of the one that hublint would choose.
#' @param config A settings file, in place of the nearest `hublint.toml`.
#' @param select,ignore Names of the only rules to run, and of rules not to run. `"sample-*"` names several.
#' @param strict Whether warnings fail the check too.
#' @return A [result][hublint_result].
#' @examplesIf has_hublint()
#' hub <- example_hub()
#' check_submission(file.path(hub, "model-output/birch-seir/2025-11-22-birch-seir.csv"))
#' @export
check_submission <- function(path = ".", hub = NULL, profile = NULL, config = NULL, select = NULL, ignore = NULL,
                             strict = FALSE) {
  options <- c(hub_options(hub, profile, config), rule_options(select, ignore, strict))
  result <- review(c("check", path_arguments(path, hub), options))
  show_markers(result$findings)
  require_checked(result)
}

#' Check a data frame before it is written
#'
#' Judges `x` as the file that [write_submission()] would write at `path`. Nothing is written there, and a file that
#' is already there is neither read nor changed.
#'
#' In RStudio, the markers lead to a temporary copy of the data as CSV.
#'
#' @inheritParams check_submission
#' @param x A data frame, such as a tibble or a data.table.
#' @param path The name that the file would have, such as `"2025-11-29-acme-arima.csv"`. Without `hub`, give its whole
#'   path in the hub. The extension chooses the format.
#' @inheritSection write_submission How a data frame is written
#' @return A [result][hublint_result]. In its findings, `row` and `field` are the row and column of `x`.
#' @examplesIf has_hublint()
#' hub <- example_hub()
#' forecast <- submission_template("2025-11-29", hub = hub, locations = "01")
#' forecast$value <- qpois(forecast$output_type_id, 110)
#' check_frame(forecast, "2025-11-29-acme-arima.csv", hub = hub)
#'
#' forecast$value[2] <- -1
#' check_frame(forecast, "2025-11-29-acme-arima.csv", hub = hub)
#' @export
check_frame <- function(x, path, hub = NULL, profile = NULL, config = NULL, select = NULL, ignore = NULL,
                        strict = FALSE) {
  require_frame(x)
  name <- path_option("--stdin-filename", require_string(path, "path"), "path")
  if (dir.exists(path)) {
    abort("bad_input", paste0("`path` must be the name that the file would have, and ", path, " is a folder."))
  }
  options <- c(hub_options(hub, profile, config), rule_options(select, ignore, strict))
  saved <- tempfile("frame")
  on.exit(unlink(saved))
  write_frame(x, saved, path)
  result <- review(c("check", name, options), input = saved)
  show_frame_markers(result$findings, saved, path.expand(path))
  require_checked(result)
}
