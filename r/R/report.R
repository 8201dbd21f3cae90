#' Draw a forecast and its findings as a web page
#'
#' Runs `hublint report`. The page is one file that works offline. It is written even if the forecast has errors.
#'
#' @inheritParams check_submission
#' @param path One forecast file.
#' @param output Where to write the page. By default a temporary file, which cannot end up in your pull request.
#' @param open Whether to show the page in your browser.
#' @return The page's path, invisibly.
#' @examplesIf has_hublint()
#' forecast_report(file.path(example_hub(), "model-output/acme-arima/2025-11-22-acme-arima.csv"))
#' @export
forecast_report <- function(path, hub = NULL, output = tempfile("report", fileext = ".html"), open = interactive(),
                            profile = NULL, config = NULL, select = NULL, ignore = NULL) {
  require_flag(open, "open")
  show_command(c(
    "report", require_string(path_arguments(path, hub), "path"),
    path_option("--output", require_string(output, "output"), "output"),
    hub_options(hub, profile, config), rule_options(select, ignore, strict = FALSE)
  ))
  page <- normalizePath(output, "/")
  if (open) {
    utils::browseURL(page)
  }
  invisible(page)
}
