clean_file <- "model-output/acme-arima/2025-11-22-acme-arima.csv"
faulty_file <- "model-output/birch-seir/2025-11-22-birch-seir.csv"
new_file <- "model-output/acme-arima/2025-11-29-acme-arima.csv"

# A new hub, as the working directory.
local_hub <- function(scope = parent.frame()) {
  testthat::skip_if_not(has_hublint(), "the hublint program is not installed")
  hub <- example_hub()
  withr::local_dir(hub, .local_envir = scope)
  hub
}

# A clone of a new hub, as the working directory. Returns the hub's own folder.
local_clone <- function(scope = parent.frame()) {
  hub <- local_hub(scope)
  commit_folder(hub)
  clone <- withr::local_tempdir(.local_envir = scope)
  git("clone", "--origin=upstream", hub, clone)
  withr::local_dir(clone, .local_envir = scope)
  hub
}

git <- function(..., check = TRUE) {
  processx::run("git", c(...), error_on_status = check, stderr_to_stdout = TRUE)
}

commit_folder <- function(folder) {
  git("-C", folder, "init", "--initial-branch=main")
  git("-C", folder, "add", ".")
  git("-C", folder, "commit", "--message=Start")
}

file_url <- function(path) {
  paste0("file:///", sub("^/", "", normalizePath(path, "/")))
}

forecast <- function(location = "01", value = c(85, 110.5, 142)) {
  data.frame(
    reference_date = as.Date("2025-11-29"), target = "wk inc flu hosp", horizon = 0L, location = location,
    output_type = "quantile", output_type_id = c(0.025, 0.5, 0.975), value = value
  )
}

contents <- function(folder = ".") {
  tools::md5sum(list.files(folder, recursive = TRUE, all.files = TRUE, full.names = TRUE))
}

written <- function(x) {
  readLines(write_submission(x, withr::local_tempfile(fileext = ".csv")), encoding = "UTF-8")
}

shell_script <- function(path, ...) {
  testthat::skip_on_os("windows")
  dir.create(dirname(path), showWarnings = FALSE, recursive = TRUE)
  writeLines(c("#!/bin/sh", ...), path)
  Sys.chmod(path, "755")
  path
}

local_replacement <- function(package, name, value, scope = parent.frame()) {
  namespace <- asNamespace(package)
  original <- namespace[[name]]
  unlockBinding(name, namespace)
  assign(name, value, namespace)
  withr::defer(assign(name, original, namespace), scope)
}
