# Running other programs, with no shell in between.

# Returns the exit status and both outputs as lines. With `output`, standard output goes to that file instead.
run_process <- function(command, arguments, input = NULL, output = NULL, folder = NULL, variables = NULL,
                        timeout = Inf) {
  streams <- tempfile(c("stdout", "stderr"))
  on.exit(unlink(streams))
  previous <- set_variables(child_variables(variables))
  on.exit(set_variables(previous), add = TRUE)
  status <- tryCatch(
    processx::run(
      command, arguments,
      stdin = input, stdout = if (is.null(output)) streams[1] else output, stderr = streams[2],
      wd = folder, timeout = timeout,
      error_on_status = FALSE, windows_hide_window = TRUE
    )$status,
    error = identity
  )
  if (inherits(status, "error")) {
    reason <- gsub("\\s+", " ", conditionMessage(if (is.null(status$parent)) status else status$parent))
    return(list(status = NA_integer_, stdout = character(), stderr = paste("Could not start", command, "-", reason)))
  }
  list(status = status, stdout = read_output(streams[1]), stderr = read_output(streams[2]))
}

succeeded <- function(run) {
  identical(run$status, 0L)
}

# As bytes, since readLines() depends on the locale.
read_output <- function(path) {
  bytes <- if (file.exists(path)) readBin(path, "raw", file.size(path)) else raw()
  text <- iconv(rawToChar(bytes[bytes != 0]), "UTF-8", "UTF-8", sub = "byte")
  sub("\r$", "", strsplit(text, "\n", fixed = TRUE)[[1]])
}

child_variables <- function(variables) {
  all <- c(
    PYTHONIOENCODING = "utf-8", PYTHON_COLORS = "0", NO_COLOR = "1",
    LD_LIBRARY_PATH = without_system_libraries(Sys.getenv("LD_LIBRARY_PATH"))
  )
  replace(all, names(variables), variables)
}

# NA removes a variable. Returns the values from before.
# The child inherits them: listing the whole environment fails if one variable is not valid text.
set_variables <- function(variables) {
  previous <- Sys.getenv(names(variables), unset = NA, names = TRUE)
  for (name in names(variables)) {
    if (is.na(variables[[name]])) Sys.unsetenv(name) else do.call(Sys.setenv, as.list(variables[name]))
  }
  previous
}

# R on Linux puts the system's folders first, and a Python from pyenv or conda would load the system's libpython.
# The loader searches them anyway, last.
without_system_libraries <- function(search_path) {
  folders <- strsplit(search_path, ":", fixed = TRUE)[[1]]
  kept <- folders[!grepl("^(/usr)?/lib(64|/[^/]+-linux-gnu)?/?$", folders)]
  if (length(kept)) paste(kept, collapse = ":") else NA_character_
}

# reticulate sets these for its own Python, and they would break any other.
foreign_python_variables <- c(PYTHONHOME = NA_character_, PYTHONPATH = NA_character_)

is_windows <- function() {
  .Platform$OS.type == "windows"
}

executable_name <- function(name, windows = is_windows()) {
  paste0(name, if (windows) ".exe")
}

# Every copy of these programs on the PATH, then in the usual folders: RStudio's PATH is shorter than a terminal's.
find_executables <- function(names) {
  home <- Sys.getenv(if (is_windows()) "USERPROFILE" else "HOME")
  usual <- c(file.path(home, c(".local", ".cargo"), "bin"), if (is_macos()) c("/opt/homebrew/bin", "/usr/local/bin"))
  folders <- c(strsplit(Sys.getenv("PATH"), .Platform$path.sep, fixed = TRUE)[[1]], usual)
  # A relative folder could be the hub's, whose code is never run.
  folders <- path.expand(folders[grepl("^([/\\\\~]|[A-Za-z]:)", folders)])
  paths <- unique(as.vector(outer(folders, executable_name(names), file.path)))
  # Windows cannot stat the links to Store apps, so file.exists() would miss them.
  is_listed <- vapply(paths, function(path) is_windows() && basename(path) %in% list.files(dirname(path)), NA)
  paths[is_listed | utils::file_test("-x", paths) & !dir.exists(paths)]
}

is_macos <- function() {
  identical(Sys.info()[["sysname"]], "Darwin")
}
