#' @section Where to start:
#' Run [install_hublint()] once. Then use [check_frame()] on a data frame, [check_submission()] on a file, or
#' [hub_status()] on everything new in your fork of a hub. End a script with [stop_for_errors()].
#'
#' @section Errors:
#' Every error that this package raises has the class `hublint_error`, and one of these:
#'
#' * `hublint_invalid`: [stop_for_errors()] was given a result with errors.
#' * `hublint_nothing_checked`: there was no submission to check.
#' * `hublint_failure`: the program could not do its job, as with a missing file or a broken config.
#' * `hublint_no_program`: the program is missing, broken or too old.
#' * `hublint_install_failure`: [install_hublint()] failed.
#' * `hublint_bad_input`: an argument cannot be used.
#'
#' The first three hold the [result][hublint_result], if there is one, in their field `result`.
#'
#' @keywords internal
"_PACKAGE"
