test_that("a missing program says to run install_hublint()", {
  local_replacement("hublint", "find_executables", function(names) character())
  withr::local_options(hublint.program = NULL)
  withr::local_envvar(HUBLINT_PROGRAM = NA)
  expect_false(has_hublint())
  expect_error(check_submission(), "not installed.*install_hublint\\(\\)", class = "hublint_no_program")
  withr::local_envvar(HUBLINT_PROGRAM = "absent")
  expect_error(check_submission(), "absent does not exist.*HUBLINT_PROGRAM", class = "hublint_no_program")
})

test_that("an old or broken program says to run install_hublint()", {
  withr::local_options(hublint.program = shell_script(withr::local_tempfile(), "echo hublint 0.1.0"))
  expect_error(hub_status(), "too old.*0.1.0.*install_hublint\\(\\)", class = "hublint_no_program")
  withr::local_options(hublint.program = shell_script(withr::local_tempfile(), "echo no python >&2; exit 1"))
  expect_error(hub_status(), "no python.*install_hublint\\(\\)", class = "hublint_no_program")
})

test_that("a program that dies or says nothing is no pass", {
  for (ending in c("exit 0", "exit 1", "kill -9 $$", "echo '{\"summary\": {'")) {
    script <- shell_script(withr::local_tempfile(), "[ $1 = --version ] && echo hublint 0.10.0 && exit", ending)
    withr::local_options(hublint.program = script)
    expect_error(check_submission(), class = "hublint_failure")
  }
})

test_that("a program is found on the PATH, but never through a relative folder", {
  withr::local_dir(withr::local_tempdir())
  program <- shell_script(file.path(getwd(), "bin/some-program"))
  shell_script("./some-program")
  withr::local_envvar(PATH = paste(".", dirname(program), sep = ":"))
  expect_equal(find_executables("some-program"), program)
})

test_that("the system's libraries do not come before Python's own", {
  expect_equal(without_system_libraries("/usr/lib/R/lib:/usr/lib/x86_64-linux-gnu:/opt/x"), "/usr/lib/R/lib:/opt/x")
  expect_identical(without_system_libraries(""), NA_character_)
})

test_that("any command can be run", {
  local_hub()
  expect_output(expect_equal(run_hublint("show"), 0), "Small flu hub")
  expect_output(expect_equal(run_hublint("--format", "concise"), 1), "location-spelling")
  expect_error(run_hublint("rule", "nonesuch"), "nonesuch", class = "hublint_failure")
})

test_that("the session's variables do not change the output, and are left as they were", {
  local_hub()
  skip_on_os("windows")
  withr::local_envvar(NO_COLOR = NA, FORCE_COLOR = "1", PYTHONIOENCODING = "utf-16", NOT_TEXT = "\xe9\xff")
  expect_output(run_hublint(clean_file), "^Checked 1 file: no problems")
  expect_equal(Sys.getenv(c("NO_COLOR", "PYTHONIOENCODING"), NA, names = FALSE), c(NA, "utf-16"))
})
