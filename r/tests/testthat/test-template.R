test_that("a template has the hub's types, and passes once it is filled in", {
  local_hub()
  before <- contents()
  expect_message(
    template <- submission_template(as.Date("2025-11-29"), locations = "01", ids = list(horizon = 0)),
    "mean: optional; choose with `output_types`"
  )
  expect_identical(template, forecast(value = NA_real_))
  expect_identical(contents(), before)
  template$value <- c(1, 2, 3)
  expect_true(check_frame(template, new_file)$ok)
})

test_that("ids are text in a hub that has categories, and missing ids are NA", {
  local_hub()
  expect_setequal(submission_template(output_types = "mean")$output_type_id, c(0.025, 0.5, 0.975, NA))
  withr::local_dir(withr::local_tempdir())
  template <- suppressMessages(submission_template("2025-11-22", profile = "flusight", locations = "US"))
  expect_identical(template$output_type_id[1:2], c("0.01", "0.025"))
  expect_s3_class(template$target_end_date, "Date")
})

test_that("a round that takes only parquet needs a package to read it", {
  local_hub()
  writeLines(sub("\"csv\", ", "", readLines("hub-config/admin.json")), "hub-config/admin.json")
  local_replacement("hublint", "format_packages", list(parquet = "absent"))
  expect_error(submission_template(), "takes no CSV.*absent")
})

test_that("a choice that the hub does not have is an error", {
  local_hub()
  expect_error(submission_template(locations = "99"), "99", class = "hublint_failure")
  expect_error(submission_template(ids = list(0)), "named list", class = "hublint_bad_input")
  expect_error(submission_template(locations = character()), "`locations`", class = "hublint_bad_input")
})
