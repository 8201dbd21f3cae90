#' Fix what is only misspelt
#'
#' Runs `hublint check --fix`, which rewrites the files, says what it changed, and checks them again. A safe fix
#' changes spelling, such as a location's lost zero, and never a number.
#'
#' @inheritParams check_submission
#' @param unsafe Whether also to apply fixes that change values or guess, such as sorting crossed quantiles.
#' @param preview Whether to print the changes and write nothing.
#' @return The [result][hublint_result] for the files as they are afterwards. A preview returns it invisibly.
#' @examplesIf has_hublint()
#' path <- file.path(example_hub(), "model-output/birch-seir/2025-11-22-birch-seir.csv")
#' fix_submission(path, preview = TRUE)
#' fix_submission(path)
#' @export
fix_submission <- function(path, hub = NULL, unsafe = FALSE, preview = FALSE, profile = NULL, config = NULL,
                           select = NULL, ignore = NULL, strict = FALSE) {
  options <- c(hub_options(hub, profile, config), rule_options(select, ignore, strict))
  check <- c("check", path_arguments(path, hub), options)
  fixes <- if (require_flag(unsafe, "unsafe")) "--unsafe-fixes" else "--fix"
  if (require_flag(preview, "preview")) {
    show_command(c(check, fixes, "--diff"))
  }
  result <- review(check, fixes = if (!preview) fixes)
  show_markers(result$findings)
  require_checked(result)
  if (preview) invisible(result) else result
}
