#' A small hub to try things on
#'
#' Copies a hub with made-up numbers into a new temporary folder. It has the rounds 2025-11-22 and 2025-11-29. The
#' model `acme-arima` is clean, and the file of `birch-seir` has lost the leading zero of its location.
#'
#' @return The path of the copy.
#' @examples
#' list.files(example_hub(), recursive = TRUE)
#' @export
example_hub <- function() {
  folder <- tempfile("example")
  dir.create(folder)
  file.copy(system.file("extdata", "hub", package = "hublint"), folder, recursive = TRUE, copy.mode = FALSE)
  normalizePath(file.path(folder, "hub"), "/")
}
