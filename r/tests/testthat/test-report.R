test_that("a report is written outside the hub, and opened on request", {
  local_hub()
  before <- contents()
  opened <- NULL
  withr::local_options(browser = function(url) opened <<- url)
  expect_output(page <- forecast_report(faulty_file, open = TRUE), "1 error")
  expect_true(any(grepl("lost its leading zero", readLines(page, warn = FALSE), fixed = TRUE)))
  expect_equal(opened, page)
  expect_error(forecast_report(faulty_file, output = clean_file), "not a web page", class = "hublint_failure")
  expect_identical(contents(), before)
})
