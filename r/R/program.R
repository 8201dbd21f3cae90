oldest_version <- "0.2.0"
accepted_programs <- new.env()

#' Find the hublint program
#'
#' The program is the first of these:
#'
#' 1. The path in the option `hublint.program`, or else in the environment variable `HUBLINT_PROGRAM`.
#' 2. The one that [install_hublint()] installed.
#' 3. `hublint` on the `PATH`, or where pipx and uv put it.
#'
#' @return `hublint_program()` returns the program's path, and raises an error if it is missing, broken or too old.
#'   `has_hublint()` returns `FALSE` in those cases, and otherwise `TRUE`.
#' @examples
#' if (has_hublint()) hublint_program()
#' @export
hublint_program <- function() {
  chosen <- chosen_program()
  installed <- installed_program()
  program <- c(chosen, installed[file.exists(installed)], find_executables("hublint"))[1]
  if (is.na(program)) {
    abort("no_program", "The hublint program is not installed.", "Run hublint::install_hublint() to install it.")
  }
  # Asking for the version starts Python, so it is done once for each state of the file.
  key <- paste(program, as.numeric(file.mtime(program)))
  if (!key %in% accepted_programs$keys) {
    fault <- program_fault(program)
    if (length(fault)) {
      unset <- if (length(chosen)) "Then unset the option hublint.program or the variable HUBLINT_PROGRAM."
      abort("no_program", fault, "Run hublint::install_hublint() to install one that works.", unset)
    }
    accepted_programs$keys <- c(accepted_programs$keys, key)
  }
  program
}

#' @rdname hublint_program
#' @export
has_hublint <- function() {
  tryCatch(nzchar(hublint_program()), hublint_no_program = function(error) FALSE)
}

chosen_program <- function() {
  path <- getOption("hublint.program", Sys.getenv("HUBLINT_PROGRAM"))
  if (identical(path, "")) {
    return(NULL)
  }
  path <- path.expand(require_string(path, "hublint.program"))
  # Some commands run in another folder.
  if (dir.exists(dirname(path))) file.path(normalizePath(dirname(path), "/"), basename(path)) else path
}

user_folder <- function() {
  path.expand(tools::R_user_dir("hublint", "data"))
}

installed_program <- function() {
  file.path(user_folder(), "bin", executable_name("hublint"))
}

# Why this program cannot be used, or NULL.
program_fault <- function(program) {
  if (!file.exists(program)) {
    return(paste(program, "does not exist."))
  }
  run <- run_process(program, "--version", variables = program_variables(program))
  version <- sub("^hublint ([0-9]+(\\.[0-9]+)+).*", "\\1", grep("^hublint [0-9]+\\.[0-9]", run$stdout, value = TRUE))
  if (!succeeded(run) || length(version) != 1) {
    c(paste(program, "is not a working hublint program."), utils::tail(run$stderr, 3))
  } else if (numeric_version(version) < oldest_version) {
    paste0(program, " is too old: it is version ", version, ", and this package needs ", oldest_version, " or later.")
  }
}

# A program that the user installed may need their PYTHONPATH.
program_variables <- function(program) {
  if (startsWith(program, user_folder())) foreign_python_variables
}
