local_user <- function(scope = parent.frame()) {
  folder <- withr::local_tempdir("user folder", .local_envir = scope)
  withr::local_envvar(R_USER_DATA_DIR = folder, HUBLINT_PROGRAM = NA, .local_envir = scope)
  # Compiling every module of every library would take most of the time.
  withr::local_envvar(PIP_COMPILE = "0", PYTHONDONTWRITEBYTECODE = NA, .local_envir = scope)
  withr::local_options(hublint.program = NULL, .local_envir = scope)
}

# A wheel whose program only states a version. It needs no download.
stand_in_wheel <- function(version, python) {
  folder <- tempfile()
  about <- paste0("hublint-", version, ".dist-info")
  dir.create(file.path(folder, about), recursive = TRUE)
  withr::local_dir(folder)
  writeLines(paste0("def run(): print('hublint ", version, "')"), "hublint.py")
  files <- list(
    METADATA = c("Metadata-Version: 2.1", "Name: hublint", paste("Version:", version), "Provides-Extra: report"),
    WHEEL = c("Wheel-Version: 1.0", "Root-Is-Purelib: true", "Tag: py3-none-any"),
    entry_points.txt = c("[console_scripts]", "hublint = hublint:run"),
    RECORD = character()
  )
  Map(writeLines, files, file.path(about, names(files)))
  wheel <- file.path(folder, paste0("hublint-", version, "-py3-none-any.whl"))
  run_process(python, c("-m", "zipfile", "-c", wheel, "hublint.py", about))
  wheel
}

test_that("the real program is installed from a git URL, and checks a data frame", {
  source <- Sys.getenv("HUBLINT_SOURCE")
  skip_if(source == "", "HUBLINT_SOURCE does not name a clone of hublint")
  repository <- withr::local_tempdir()
  file.copy(file.path(source, c("hublint", "pyproject.toml", "README.md", "LICENSE")), repository, recursive = TRUE)
  commit_folder(repository)
  local_user()
  program <- suppressMessages(install_hublint(file_url(repository), ref = "main"))
  expect_equal(hublint_program(), program)
  expect_true(startsWith(program, tools::R_user_dir("hublint")))

  local_clone()
  expect_output(install_hook(), "checked")
  expect_match(readLines(".git/hooks/pre-commit"), program, fixed = TRUE, all = FALSE)
  withr::local_envvar(PYTHONHOME = "/absent")
  expect_true(check_frame(forecast(), new_file)$ok)
  expect_output(forecast_report(clean_file, open = FALSE), "no problems")
})

test_that("a failed installation keeps the earlier one, and an update takes its place", {
  python <- tryCatch(first_usable_python(python_candidates(), "")$command, hublint_error = function(error) NULL)
  skip_if(is.null(python), "there is no Python")
  local_user()
  install <- function(version) suppressMessages(install_hublint(stand_in_wheel(version, python), python = python))
  program <- install("7.0")
  before <- contents(user_folder())
  expect_error(install("0.1.0"), "too old.*unchanged", class = "hublint_install_failure")
  expect_identical(contents(user_folder()), before)
  expect_output(run_hublint("--version"), "hublint 7.0")

  expect_equal(install("8.0"), program)
  expect_output(run_hublint("--version"), "hublint 8.0")
  expect_length(list.files(file.path(user_folder(), "env")), 1)
})

test_that("a name, another project or an unknown ref is never installed", {
  local_user()
  local_replacement("hublint", "choose_installer", function(python) list(command = "no installer"))
  withr::local_dir(withr::local_tempdir())
  for (name in c("hublint", "hublint==0.2.0", "--upgrade")) {
    expect_error(install_hublint(name), "no package registry", class = "hublint_bad_input")
  }
  install <- function(...) suppressMessages(install_hublint(...))
  hub <- example_hub()
  commit_folder(hub)
  expect_error(install(hub), "is not hublint", class = "hublint_install_failure")
  expect_error(install(hub, ref = "nonesuch"), "could not find nonesuch", class = "hublint_install_failure")
  expect_error(install(paste0(file_url(hub), "-absent")), "could not clone", class = "hublint_install_failure")
  expect_length(contents(user_folder()), 0)
})

test_that("the source is by default where the package came from", {
  git_origin <- list(RemoteType = "xgit", RemoteUrl = "https://example.org/hublint", RemoteSha = "abc")
  expect_equal(package_origin(git_origin), list(from = "https://example.org/hublint", ref = "abc"))
  github <- list(RemoteType = "github", RemoteHost = "api.github.com", RemoteUsername = "a", RemoteRepo = "b")
  expect_equal(package_origin(github)$from, "https://github.com/a/b")
  expect_error(package_origin(list()), "install_hublint\\(from\\)", class = "hublint_bad_input")
})

test_that("a password in a URL is not shown", {
  expect_equal(without_passwords("from https://me:word@example.org/a"), "from https://example.org/a")
})

test_that("a stub or an old Python is passed over", {
  folder <- withr::local_tempdir()
  stub <- shell_script(file.path(folder, "WindowsApps/python"), "echo Python was not found >&2; exit 49")
  old <- shell_script(file.path(folder, "python3.9"), "echo False")
  good <- shell_script(file.path(folder, "py"), "printf 'True\\r\\n'")
  expect_equal(stubs_last(c(stub, "/usr/bin/python3", good), macos = TRUE), c(good, stub, "/usr/bin/python3"))
  expect_equal(first_usable_python(c(stub, old, good), "")$command, good)
  expect_error(install_hublint(folder, python = old), "Python 3.10 or later", class = "hublint_install_failure")
})

test_that("Windows keeps an environment's programs in Scripts", {
  expect_equal(environment_program("env", "hublint", windows = TRUE), "env/Scripts/hublint.exe")
})
