#' Check every commit
#'
#' `install_hook()` runs `hublint install`. From then on, git stops a commit that the hub would reject, be it from
#' RStudio's Git pane or a terminal. Nothing is added to your pull request, and a hook that was there before still
#' runs. `uninstall_hook()` undoes it.
#'
#' @param hub The folder of your clone of the hub.
#' @param fix Whether the hook applies safe fixes too.
#' @return `NULL`, invisibly.
#' @examplesIf has_hublint() && nzchar(Sys.which("git"))
#' hub <- example_hub()
#' system2("git", c("init", "--quiet", shQuote(hub)))
#' install_hook(hub)
#' uninstall_hook(hub)
#' @export
install_hook <- function(hub = ".", fix = FALSE) {
  run_in_clone(c("install", flag_option("--fix", fix, "fix")), hub)
}

#' @rdname install_hook
#' @export
uninstall_hook <- function(hub = ".") {
  run_in_clone("uninstall", hub)
}

run_in_clone <- function(arguments, hub) {
  folder <- path.expand(require_string(hub, "hub"))
  if (!dir.exists(folder)) {
    abort("bad_input", paste0("`hub` must be the folder of your clone, and ", hub, " is not a folder."))
  }
  show_command(arguments, folder)
  invisible()
}
