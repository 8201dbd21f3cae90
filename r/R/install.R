#' Install the hublint program
#'
#' Installs the Python program that does the checking into a folder of its own, `tools::R_user_dir("hublint")`. It uses
#' uv if you have it, and otherwise Python 3.10 or later. Your other Python packages are not touched. The libraries
#' that hublint needs are downloaded, but hublint itself is on no package registry, and comes only from `from`.
#'
#' To update, install this package anew and run it again. The new program replaces the old one only once it has started
#' successfully, and commit hooks go on working. To remove the program, delete the folder.
#'
#' @param from hublint's git URL, a clone's folder, or a wheel. By default, the repository and commit that this package
#'   was installed from, if it was installed with remotes.
#' @param ref A branch, tag or commit, if `from` is a git URL or a clone.
#' @param python The path of a Python to use, in place of uv or the Python that would be found.
#' @return The program's path, invisibly.
#' @examples
#' \dontrun{
#' # These download libraries, and write to your user folder.
#' install_hublint()
#' install_hublint("~/Downloads/hublint")
#' }
#' @export
install_hublint <- function(from = NULL, ref = NULL, python = NULL) {
  source <- choose_source(from, ref)
  installer <- choose_installer(python)
  earlier <- list.files(file.path(user_folder(), "env"), full.names = TRUE)
  # A Python environment cannot be moved, so each installation is built in the folder where it stays.
  environment <- tempfile("v", file.path(user_folder(), "env"))
  clone <- tempfile("hublint")
  on.exit(unlink(clone, recursive = TRUE, force = TRUE))
  is_in_use <- FALSE
  on.exit(if (!is_in_use) unlink(environment, recursive = TRUE, expand = FALSE), add = TRUE)

  shown <- without_passwords(source$from)
  inform(paste0("Installing hublint from ", shown, " with ", installer$command, ". This can take a minute."))
  build_environment(installer, environment, fetch_source(source, clone))
  program <- environment_program(environment, "hublint")
  fault <- program_fault(program)
  if (length(fault)) {
    abort_install("The program that was built cannot be used.", fault)
  }
  suspendInterrupts({
    publish(program)
    is_in_use <- TRUE
  })
  unlink(earlier, recursive = TRUE, expand = FALSE)

  inform(paste("Installed", installed_program()))
  if (length(chosen_program())) {
    inform("It is not used while the option hublint.program or the variable HUBLINT_PROGRAM is set.")
  }
  invisible(installed_program())
}

# The launcher names its environment by its full path, so a copy works anywhere. Hooks rely on the copy's place.
publish <- function(program) {
  launcher <- installed_program()
  dir.create(dirname(launcher), showWarnings = FALSE)
  beside <- tempfile("new", dirname(launcher))
  on.exit(unlink(beside, expand = FALSE))
  if (!suppressWarnings(file.copy(program, beside) && file.rename(beside, launcher))) {
    abort_install(paste(launcher, "could not be replaced. Close any program that is running it, and try again."))
  }
}

install_step <- function(failure, command, arguments, folder = NULL) {
  # There is no terminal on which git could ask for a password.
  variables <- c(foreign_python_variables, GIT_TERMINAL_PROMPT = "0")
  run <- run_process(command, arguments, folder = folder, variables = variables)
  if (!succeeded(run)) {
    abort_install(failure, utils::tail(c(run$stdout, run$stderr), 15))
  }
}

abort_install <- function(...) {
  kept <- if (file.exists(installed_program())) "The program that was installed before is unchanged."
  abort("install_failure", without_passwords(c(...)), kept)
}

without_passwords <- function(text) {
  gsub("(https?://)[^/@ ]*@", "\\1", text)
}
