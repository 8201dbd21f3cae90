# Stands in for RStudio. The returned environment holds the last markers that it was given.
local_rstudio <- function(scope = parent.frame()) {
  testthat::skip_if_not_installed("rstudioapi")
  pane <- new.env()
  withr::local_options(hublint.markers = NULL, .local_envir = scope)
  local_replacement("rstudioapi", "hasFun", function(name) name == "sourceMarkers", scope)
  local_replacement("rstudioapi", "callFun", function(fun, name, markers, ...) {
    pane$markers <- markers
  }, scope)
  pane
}

test_that("a finding is marked at its cell, until the file is clean", {
  hub <- local_hub()
  pane <- local_rstudio()
  check_submission(faulty_file)
  expect_equal(pane$markers[[1]][1:4], list(type = "error", file = file.path(hub, faulty_file), line = 2, column = 30))
  expect_match(pane$markers[[1]]$message, "leading zero.*\\[location-spelling\\]")
  check_submission(clean_file)
  expect_identical(pane$markers, list())
})

test_that("a data frame's markers lead to a copy of the data frame", {
  local_hub()
  pane <- local_rstudio()
  check_frame(forecast(value = c(-7, 1, 2)), new_file)
  marker <- pane$markers[[1]]
  expect_equal(substring(readLines(marker$file)[marker$line], marker$column), "-7")
  expect_false(file.exists(new_file))
})

test_that("markers can be turned off", {
  local_hub()
  pane <- local_rstudio()
  withr::local_options(hublint.markers = FALSE)
  check_submission(faulty_file)
  expect_null(pane$markers)
})
