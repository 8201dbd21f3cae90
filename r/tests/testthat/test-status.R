in_time <- "2025-11-25T12:00"

test_that("a clone with no new work says so, and is no pass", {
  local_clone()
  result <- hub_status(now = in_time)
  expect_output(print(result), "There is no new work to check")
  expect_false(result$ok)
  expect_error(stop_for_errors(result), class = "hublint_nothing_checked")
})

test_that("new work is judged, with the round's deadline", {
  local_clone()
  write_submission(forecast("1"), new_file)
  expect_output(print(hub_status(now = in_time)), "The pull request would fail")
  expect_message(result <- hub_status(fix = TRUE, now = in_time), "Fixed")
  expect_true(result$ok)
  expect_equal(result$status$round, "2025-11-29")
  expect_equal(format(result$status$opens, "%F %R", tz = "UTC"), "2025-11-23 05:00")
  expect_equal(result$status$models, data.frame(model = "acme-arima", state = "uncommitted"))
  expect_true(hub_status(now = result$status$closes - 60)$ok)
  expect_error(stop_for_errors(hub_status(now = result$status$closes + 60)), "submission-window")
})

test_that("fetching brings the hub's new config, from any working directory", {
  hub <- local_clone()
  clone <- getwd()
  write_submission(forecast("48"), new_file)
  tasks <- file.path(hub, "hub-config/tasks.json")
  writeLines(sub("\"06\"", "\"06\", \"48\"", readLines(tasks)), tasks)
  git("-C", hub, "commit", "--all", "--message=Add Texas")
  withr::local_dir(withr::local_tempdir())
  expect_false(hub_status(clone, now = in_time)$ok)
  expect_true(hub_status(clone, fetch = TRUE, now = in_time)$ok)
  expect_error(hub_status(), class = "hublint_failure")
})
