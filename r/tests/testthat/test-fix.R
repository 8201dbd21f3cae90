test_that("a preview writes nothing, and a fix mends the file", {
  local_hub()
  before <- contents()
  expect_output(suppressMessages(result <- fix_submission(faulty_file, preview = TRUE)), "\\+2025-11-22,[a-z ]+,0,01,")
  expect_false(result$ok)
  expect_identical(contents(), before)
  expect_message(result <- fix_submission(faulty_file), "location-spelling")
  expect_true(result$ok)
  expect_equal(readLines(faulty_file), readLines(clean_file))
})

test_that("a number changes only with unsafe = TRUE", {
  local_hub()
  write_submission(forecast(value = c(85, 110.5, 110.4)), new_file)
  expect_output(print(fix_submission(new_file)), "unsafe = TRUE")
  expect_equal(utils::read.csv(new_file)$value, c(85, 110.5, 110.4))
  expect_message(fix_submission(new_file, unsafe = TRUE), "quantile-order")
  expect_equal(utils::read.csv(new_file)$value, c(85, 110.4, 110.5))
})

test_that("a preview does not pass a file's escape codes to the console", {
  local_hub()
  write_submission(forecast("1", value = c("1", "2", "\033[2J")), new_file)
  expect_output(suppressMessages(fix_submission(new_file, preview = TRUE)), "\\x1b[2J", fixed = TRUE)
})
