#' The rows that a hub wants, as a data frame
#'
#' Runs `hublint template`. If you choose nothing, the template has every required output type, and each column has its
#' required values, or all values if none is required. A message says what was left out. Nothing is written.
#'
#' @inheritParams check_submission
#' @param round The round, as text or a `Date`. By default the one that is open, or else the next or the last.
#' @param hub The hub's folder or git URL. By default, the hub that holds the working directory.
#' @param targets,locations,output_types The values to have rows for.
#' @param ids A named list of the values of other columns, such as `list(horizon = 0:1)`.
#' @return A data frame whose `value` is `NA`. Each column has the type that the hub gives it: `Date`, character,
#'   integer, double or logical. So `output_type_id` is character in a hub that also takes categories. For a round
#'   that takes no CSV, the package arrow or nanoparquet is needed.
#' @examplesIf has_hublint()
#' str(submission_template("2025-11-29", hub = example_hub(), locations = c("01", "06"), ids = list(horizon = 1)))
#' @export
submission_template <- function(round = NULL, hub = NULL, targets = NULL, locations = NULL, output_types = NULL,
                                ids = NULL, profile = NULL, config = NULL) {
  if (is.null(hub) && is.character(round) && any(grepl("[/\\\\]", round))) {
    abort("bad_input", "The first argument is the round. Name the hub: submission_template(round, hub = ).")
  }
  which_round <- c(
    text_option("--round", if (is.atomic(round) && length(round)) cell_text(round) else round, "round"),
    hub_options(hub, profile, config)
  )
  # The model only names the file, which is not written.
  template <- c(
    "template", "--model=team-model", "--output=-", which_round, id_options(ids),
    list_option("--target", targets, "targets"),
    list_option("--location", locations, "locations"),
    list_option("--output-type", output_types, "output_types")
  )
  file <- tempfile("template")
  on.exit(unlink(file))
  run <- call_program(c(template, "--format=csv"), output = file)
  is_csv <- succeeded(run)
  if (!is_csv) {
    # The round may take only parquet. Any other fault comes up again.
    run <- call_program(template, output = file)
  }
  if (!succeeded(run)) {
    abort_failure(run)
  }
  frame <- if (is_csv) read_csv_template(file, which_round) else read_typed(file)
  inform(with_argument_names(run$stderr))
  frame
}

id_options <- function(ids) {
  if (length(ids) && (!is.list(ids) || is.null(names(ids)) || !all(nzchar(names(ids))))) {
    abort("bad_input", "`ids` must be a named list, such as list(horizon = 0:1).")
  }
  unlist(Map(function(values, name) paste0("--id=", name, "=", comma_list(values, "ids")), ids, names(ids)))
}

with_argument_names <- function(lines) {
  arguments <- c("--target" = "targets", "--location" = "locations", "--output-type" = "output_types", "--id" = "ids")
  for (option in names(arguments)) {
    lines <- sub(paste0("choose with ", option, ".*"), paste0("choose with `", arguments[[option]], "`"), lines)
  }
  lines
}

read_csv_template <- function(file, which_round) {
  frame <- utils::read.csv(
    file,
    colClasses = "character", na.strings = c("NA", ""), check.names = FALSE, encoding = "UTF-8"
  )
  frame[] <- Map(as_hub_type, frame, column_types(names(frame), which_round))
  frame
}

as_hub_type <- function(text, type) {
  switch(type,
    date = as.Date(text, "%Y-%m-%d"),
    integer = as.integer(text),
    double = replace(rep(NA_real_, length(text)), !is.na(text), read_numbers(text[!is.na(text)])),
    boolean = as.logical(text),
    text
  )
}

# `hublint show` has a wrapped line such as "Columns  horizon (integer), location (text)" for each file of the round.
column_types <- function(columns, which_round) {
  run <- call_program(c("show", which_round))
  if (!succeeded(run)) {
    abort_failure(run)
  }
  unwrapped <- strsplit(gsub("\n +", " ", paste(run$stdout, collapse = "\n")), "\n", fixed = TRUE)[[1]]
  for (listed in sub("^Columns +", "", grep("^Columns ", unwrapped, value = TRUE))) {
    entries <- strsplit(listed, "(?<=\\)), ", perl = TRUE)[[1]]
    if (identical(sub(" \\(\\w+\\)$", "", entries), columns)) {
      return(sub(".* \\((\\w+)\\)$", "\\1", entries))
    }
  }
  abort("failure", "hublint did not say which types the template's columns have.")
}
