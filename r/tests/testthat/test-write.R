test_that("numbers have the fewest digits that keep them", {
  numbers <- c(0.025, 100000, 2^53, 1 / 3, 0.1 + 0.2, 1e-20, round(-0.2), NA, NaN, -Inf, .Machine$double.xmax)
  withr::local_options(OutDec = ",", scipen = -5, digits = 3)
  expect_equal(written(data.frame(x = numbers))[-1], c(
    "0.025", "100000", "9007199254740992", "0.3333333333333333", "0.30000000000000004", "1e-20", "0", "NA", "NaN",
    "-Inf", "1.7976931348623157e+308"
  ))
  levels <- sub("0+$", "", sprintf("0.%03d", 1:999))
  expect_equal(written(data.frame(x = as.numeric(levels)))[-1], levels)
})

test_that("every number of a long frame comes back the same", {
  numbers <- withr::with_seed(1, stats::rnorm(rows_at_once + 1) * 10^stats::runif(rows_at_once + 1, -30, 30))
  lines <- written(data.frame(x = numbers))[-1]
  expect_identical(jsonlite::fromJSON(paste0("[", paste(lines, collapse = ","), "]")), numbers)
})

test_that("each kind of column keeps its meaning", {
  skip_if_not_installed("tibble")
  x <- tibble::tibble(
    text = c("01", NA), factor = factor(c("06", NA)), date = as.Date(c("2025-11-22", NA)), integer = c(100000L, NA),
    logical = c(TRUE, NA), weeks = as.difftime(c(2, NA), units = "weeks"), matrix = cbind(c(0.5, NA)),
    time = as.POSIXlt(c("2025-11-22 01:00", NA), tz = "America/New_York"), sep = I(c(1e5, NA))
  )
  expect_equal(written(x), c(
    "text,factor,date,integer,logical,weeks,matrix,time,sep",
    "01,06,2025-11-22,100000,TRUE,2,0.5,2025-11-22T06:00:00Z,100000",
    "NA,NA,NA,NA,NA,NA,NA,NA,NA"
  ))
})

test_that("text is quoted where it must be, and is UTF-8 in any locale", {
  x <- data.frame(c("a,\"\u00e9\"", "two\nlines"), iconv("Qu\u00e9bec", "UTF-8", "latin1"))
  names(x) <- c("a,b", "a,b")
  lines <- c("\"a,b\",\"a,b\"", "\"a,\"\"\u00e9\"\"\",Qu\u00e9bec", "\"two", "lines\",Qu\u00e9bec")
  expect_equal(written(x), lines)
  expect_equal(withr::with_locale(c(LC_CTYPE = "C"), written(x)), lines)
})

test_that("a column with several values in a cell is refused by name", {
  for (column in list(list(1, 2:3, 4), matrix(1:6, 3), data.frame(a = 1:3))) {
    x <- forecast()
    x$draws <- column
    expect_error(check_frame(x, new_file), "Column `draws` is a", class = "hublint_bad_input")
  }
})

test_that("a file is replaced only on request, and only by a whole one", {
  withr::local_dir(withr::local_tempdir())
  write_submission(data.frame(a = 1), new_file)
  before <- contents()
  expect_error(write_submission(data.frame(a = 2), new_file), "overwrite = TRUE")
  expect_error(write_submission(data.frame(a = I(list(2))), new_file, overwrite = TRUE), "is a list")
  expect_error(write_submission(data.frame(a = 2), dirname(new_file), overwrite = TRUE), "could not be written")
  expect_identical(contents(), before)
  expect_equal(readLines(write_submission(data.frame(a = 2), new_file, overwrite = TRUE)), c("a", "2"))
})

test_that("the name chooses the format", {
  path <- write_submission(data.frame(a = "01"), withr::local_tempfile(fileext = ".csv.gz"))
  expect_equal(readBin(path, "raw", 2), as.raw(c(0x1f, 0x8b)))
  expect_equal(readLines(path), c("a", "01"))
  expect_error(check_frame(forecast(), "a.zip"), "zip", class = "hublint_bad_input")
})

test_that("parquet without a package for it says which to install", {
  local_replacement("hublint", "format_packages", list(parquet = c("absent1", "absent2")))
  expect_error(check_frame(forecast(), "a.parquet"), "needs the R package absent1 or absent2")
})

test_that("what a parquet package writes is what is judged", {
  local_hub()
  template <- withr::local_tempfile(fileext = ".parquet")
  expect_output(suppressMessages(run_hublint("template", "--model=a-b", "--round=2025-11-29", "-o", template)), "Wrote")
  asked <- NULL
  stand_in <- function(x, file, compression) {
    asked <<- list(x, compression)
    file.copy(template, file)
  }
  local_replacement("hublint", "format_function", function(...) stand_in)
  findings <- check_frame(forecast(), sub("csv$", "parquet", new_file))$findings
  expect_equal(findings[c("field", "count", "line")], data.frame(field = "value", count = 18L, line = NA_integer_))
  expect_identical(asked, list(forecast(), "snappy"))
  write_submission(forecast(), "a.gz.parquet")
  expect_equal(asked[[2]], "gzip")
})
