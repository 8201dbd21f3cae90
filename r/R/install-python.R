# Finding uv or Python, and building an environment with it.

choose_installer <- function(python) {
  if (!is.null(python)) {
    return(first_usable_python(path.expand(require_string(python, "python")), paste(python, "cannot be used.")))
  }
  for (uv in find_executables("uv")) {
    if (succeeded(run_process(uv, "--version", timeout = 60))) {
      return(list(command = uv, is_uv = TRUE))
    }
  }
  first_usable_python(python_candidates(), "Neither uv nor a suitable Python was found.")
}

python_candidates <- function() {
  found <- find_executables(c(if (is_windows()) "py", "python3", "python", paste0("python3.", 20:10)))
  # python.org's installers need not put Python on the PATH.
  elsewhere <- if (is_windows()) {
    file.path(chartr("\\", "/", Sys.getenv("LOCALAPPDATA")), "Programs/Python/Python3*/python.exe")
  } else {
    "/Library/Frameworks/Python.framework/Versions/3.*/bin/python3"
  }
  stubs_last(c(found, rev(Sys.glob(elsewhere))))
}

# Windows and macOS each come with a "python" that only offers to install one.
stubs_last <- function(paths, macos = is_macos()) {
  paths[order(grepl("[/\\\\]WindowsApps[/\\\\]", paths) | macos & paths == "/usr/bin/python3")]
}

# Given arguments, the Microsoft Store's stub fails without opening the Store. The py launcher runs the newest Python.
first_usable_python <- function(candidates, failure) {
  probe <- "import sys, venv, ensurepip; print(sys.version_info >= (3, 10) and sys.maxsize > 2**32)"
  for (python in candidates) {
    run <- run_process(python, c("-I", "-c", probe), variables = foreign_python_variables, timeout = 60)
    if (succeeded(run) && identical(run$stdout, "True")) {
      return(list(command = python, is_uv = FALSE))
    }
  }
  abort_install(
    failure,
    "hublint needs uv, or a 64-bit Python 3.10 or later with its venv module (python3-venv on Debian and Ubuntu).",
    "Install Python from https://www.python.org/downloads/, restart R, and run install_hublint() again."
  )
}

environment_program <- function(environment, name, windows = is_windows()) {
  file.path(environment, if (windows) "Scripts" else "bin", executable_name(name, windows))
}

build_environment <- function(installer, environment, source) {
  dir.create(dirname(environment), showWarnings = FALSE, recursive = TRUE)
  if (!dir.exists(dirname(environment))) {
    abort_install(paste("The folder", dirname(environment), "could not be made."))
  }
  # Named from within its folder, the source needs no escaping, whatever its path.
  is_wheel <- !dir.exists(source)
  folder <- if (is_wheel) dirname(source) else source
  requirement <- paste0(if (is_wheel) file.path(".", basename(source)) else ".", "[report]")
  python <- environment_program(environment, "python")
  no_environment <- "A Python environment could not be made."
  no_program <- "hublint or its libraries could not be installed."
  if (installer$is_uv) {
    install_step(no_environment, installer$command, c("venv", "--no-project", "--python", ">=3.10", environment))
    # Without --reinstall-package, uv may reuse its build of an earlier state of the folder.
    arguments <- c("pip", "install", "--python", python, "--reinstall-package", "hublint", "--compile-bytecode")
    install_step(no_program, installer$command, c(arguments, requirement), folder)
  } else {
    install_step(no_environment, installer$command, c("-I", "-X", "utf8", "-m", "venv", environment))
    arguments <- c("-I", "-X", "utf8", "-m", "pip", "install", "--quiet", "--no-input", "--disable-pip-version-check")
    install_step(no_program, python, c(arguments, "--no-user", "--prefer-binary", requirement), folder)
  }
}
