#' Will my pull request pass?
#'
#' Runs `hublint status` in your clone of a hub. It checks every file that the hub does not have yet, committed or not,
#' and also what only a pull request can get wrong, such as the deadline.
#'
#' @inheritParams check_submission
#' @param hub The folder of your clone. By default, the one that holds the working directory.
#' @param fetch Whether to fetch the hub's latest config first.
#' @param fix Whether to apply the safe fixes of [fix_submission()] to the new work.
#' @param now A time to judge the deadline by: a `POSIXct`, or text such as `"2025-11-19T22:00"` in the hub's time zone.
#' @return A [result][hublint_result]. With no new work, it says so, and its `ok` is `FALSE`. Its element `status` has:
#'
#' * `hub`, `upstream`, `round`: the names of the hub, of the branch that stands for it, and of the round, or `NA`.
#' * `opens`, `closes`: the round's times as `POSIXct`, or `NA`.
#' * `models`: a data frame of your team's models, with the columns `model` and `state`.
#' @examples
#' \dontrun{
#' # This needs a clone of a hub.
#' status <- hub_status("~/FluSight-forecast-hub", fetch = TRUE)
#' status$status$closes
#' stop_for_errors(status)
#' }
#' @export
hub_status <- function(hub = NULL, fetch = FALSE, fix = FALSE, now = NULL, profile = NULL, config = NULL,
                       select = NULL, ignore = NULL, strict = FALSE) {
  if (inherits(now, "POSIXt")) {
    now <- format(as.POSIXct(now), "%Y-%m-%dT%H:%M:%S+00:00", tz = "UTC")
  }
  options <- c(
    flag_option("--fetch", fetch, "fetch"), text_option("--now", now, "now"),
    hub_options(hub, profile, config), rule_options(select, ignore, strict)
  )
  result <- review(c("status", options), fixes = flag_option("--fix", fix, "fix"))
  show_markers(result$findings)
  result
}

read_status <- function(status) {
  text <- function(name) if (is.null(status[[name]])) NA_character_ else status[[name]]
  # R 4.2 reads an offset only without its colon.
  time <- function(name) {
    as.POSIXct(sub(":([0-9]{2})$", "\\1", text(name)), format = "%Y-%m-%dT%H:%M:%OS%z", tz = "")
  }
  list(
    hub = text("hub"), upstream = text("upstream"), round = text("round"),
    opens = time("opens"), closes = time("closes"),
    models = data.frame(model = as.character(names(status$models)), state = as.character(unlist(status$models)))
  )
}
