test_that("a result prints what the command prints", {
  local_hub()
  command <- processx::run(hublint_program(), "check", error_on_status = FALSE)$stdout
  expect_equal(
    capture.output(check_submission()),
    c(strsplit(command, "\r?\n")[[1]], "In R, --fix is fix_submission(path).")
  )
})

test_that("colour appears only where the console has it", {
  local_hub()
  result <- check_submission(faulty_file)
  expect_false(any(cli::ansi_has_any(capture.output(result))))
  withr::local_options(cli.num_colors = 8)
  expect_true(any(cli::ansi_has_any(capture.output(result))))
})

test_that("findings have the same columns when there are none", {
  local_hub()
  faulty <- check_submission(c(clean_file, faulty_file))
  expect_equal(unclass(faulty)[1:4], list(ok = FALSE, files = 2L, errors = 1L, warnings = 0L))
  expect_identical(
    as.data.frame(faulty)[c("path", "rule", "line", "row", "field", "count", "fix")],
    data.frame(
      path = faulty_file, rule = "location-spelling", line = 2L, row = 1L, field = "location", count = 6L, fix = "safe"
    )
  )
  clean <- check_submission(clean_file)
  expect_true(clean$ok)
  expect_identical(as.data.frame(clean), as.data.frame(faulty)[0, ])
  expect_identical(expect_invisible(stop_for_errors(clean)), clean)
})

test_that("errors stop a script, and warnings do if it is strict", {
  local_hub()
  error <- expect_error(stop_for_errors(check_submission(faulty_file)), "leading zero", class = "hublint_invalid")
  expect_equal(error$result$errors, 1)
  x <- forecast(value = c(1, 2, Inf))
  lenient <- check_frame(x, new_file)
  expect_equal(stop_for_errors(lenient)$warnings, 1)
  expect_error(stop_for_errors(lenient, strict = TRUE), "infinite-value", class = "hublint_invalid")
  strict <- check_frame(x, new_file, strict = TRUE)
  expect_false(strict$ok)
  expect_error(stop_for_errors(strict), "infinite-value", class = "hublint_invalid")
})

test_that("rules and settings can be chosen", {
  local_hub()
  expect_true(check_submission(faulty_file, ignore = c("zero-width", "location-*"))$ok)
  expect_true(check_submission(faulty_file, select = "quantile-order")$ok)
  writeLines("ignore = [\"location-spelling\"]", "../other.toml")
  expect_true(check_submission(faulty_file, config = "../other.toml")$ok)
})

test_that("a check that could not be done is no pass", {
  local_hub()
  error <- expect_error(check_submission(c(clean_file, "absent.csv")), "absent.csv", class = "hublint_failure")
  expect_false(error$result$ok)
  expect_error(stop_for_errors(error$result), class = "hublint_failure")
  expect_error(check_submission(select = "nonesuch"), "unknown rule", class = "hublint_failure")
  writeLines("{", "hub-config/tasks.json")
  expect_error(check_frame(forecast(), new_file), "tasks.json", class = "hublint_failure")
})

test_that("checking nothing is no pass", {
  local_hub()
  dir.create("model-output/oak-gam")
  expect_error(check_submission("model-output/oak-gam"), class = "hublint_nothing_checked")
  expect_error(check_frame(forecast(), "target-data/new.csv"), class = "hublint_nothing_checked")
  expect_error(fix_submission("model-output/oak-gam"), class = "hublint_nothing_checked")
})

test_that("arguments that cannot be used are named", {
  for (path in list(character(), NA_character_, "", 1, NULL)) {
    expect_error(check_submission(path), "`path`", class = "hublint_bad_input")
  }
  expect_error(check_submission(forecast()), "check_frame", class = "hublint_bad_input")
  expect_error(check_frame("a.csv", "a.csv"), "check_submission", class = "hublint_bad_input")
  expect_error(check_submission(hub = c("a", "b")), "`hub`", class = "hublint_bad_input")
  expect_error(check_submission(strict = NA), "`strict`", class = "hublint_bad_input")
  expect_error(stop_for_errors(TRUE), "`result`", class = "hublint_bad_input")
})

test_that("a file's text and name stay text", {
  local_hub()
  withr::local_options(cli.num_colors = 8)
  result <- check_frame(forecast("{1 + 1} %s \033[2J"), new_file)
  expect_output(print(result), "{1 + 1} %s \\x1b[2J", fixed = TRUE)
  expect_error(stop_for_errors(result), "{1 + 1} %s \\x1b[2J", fixed = TRUE)
  expect_error(check_submission("{1 + 1} %s \033[2J.csv"), "{1 + 1} %s \\x1b[2J.csv", fixed = TRUE)
})

test_that("a path may have spaces, accents, a leading dash or a tilde", {
  skip_if_not(l10n_info()[["UTF-8"]])
  hub <- local_hub()
  withr::local_dir(withr::local_tempdir())
  folder <- "-pr\u00e9vision $HOME & co"
  dir.create(folder)
  file.copy(hub, folder, recursive = TRUE)
  result <- check_submission(file.path(folder, "hub", faulty_file))
  expect_match(result$findings$path, folder, fixed = TRUE)
  expect_output(print(result), folder, fixed = TRUE)
  expect_true(check_frame(forecast(), basename(new_file), hub = file.path(folder, "hub"))$ok)
  expect_true(check_frame(forecast(), file.path(folder, "hub", new_file))$ok)

  skip_on_os("windows")
  withr::local_envvar(HOME = dirname(hub))
  skip_if_not(path.expand("~") == dirname(hub), "this R keeps its first HOME")
  expect_true(check_submission(file.path("~/hub", clean_file))$ok)
  expect_true(check_frame(forecast(), file.path("~/hub", new_file), hub = "~/hub")$ok)
})

test_that("a data frame is judged in place of the file, and the hub is left alone", {
  local_hub()
  before <- contents()
  x <- forecast()
  x$reference_date <- as.Date("2025-11-22")
  expect_true(check_frame(x, faulty_file)$ok)
  x$value[3] <- NA
  expect_equal(check_frame(x, clean_file)$findings[c("row", "field")], data.frame(row = 3L, field = "value"))
  expect_false(check_frame(x[0, ], clean_file)$ok)
  expect_identical(contents(), before)
  expect_length(list.files(tempdir(), "^(frame|stdout|stderr)"), 0)
})

test_that("the last digit of a data frame reaches the program", {
  local_hub()
  expect_equal(check_frame(forecast(value = c(0.1, 0.1 + 0.2, 0.3)), new_file)$findings$rule, "quantile-order")
})

test_that("a hub can be named by its git URL", {
  hub <- local_hub()
  commit_folder(hub)
  withr::local_dir(withr::local_tempdir())
  expect_message(result <- check_frame(forecast("1"), basename(new_file), hub = file_url(hub)), "Fetching")
  expect_equal(result$findings$rule, "location-spelling")
  expect_equal(nrow(suppressMessages(submission_template("2025-11-29", hub = file_url(hub)))), 18)
})

test_that("arguments given as to hubValidations get a hint", {
  hub <- local_hub()
  expect_error(check_submission(sub("model-output/", "", clean_file), hub), file.path(hub, clean_file), fixed = TRUE)
  expect_error(check_frame(forecast(), hub), "is a folder", class = "hublint_bad_input")
  expect_error(submission_template(hub), "first argument is the round", class = "hublint_bad_input")
})
