# The tests use the user's program, and nothing else of the user's.
program <- if (has_hublint()) hublint_program()
home <- withr::local_tempdir(.local_envir = teardown_env())
withr::local_options(hublint.program = program, hublint.markers = FALSE, .local_envir = teardown_env())
withr::local_envvar(
  R_USER_DATA_DIR = home, XDG_CACHE_HOME = home,
  GIT_CONFIG_GLOBAL = file.path(home, "gitconfig"), GIT_CONFIG_NOSYSTEM = "1",
  .local_envir = teardown_env()
)
writeLines(c("[user]", "name = Acme team", "email = acme@example.org"), file.path(home, "gitconfig"))
