# Where the program is installed from. A bare name never reaches pip or uv: on a registry it would be someone else's.

choose_source <- function(from, ref) {
  if (!is.null(ref) && startsWith(require_string(ref, "ref"), "-")) {
    abort("bad_input", "`ref` must be a branch, a tag or a commit.")
  }
  if (is.null(from)) {
    origin <- package_origin(utils::packageDescription("hublint"))
    return(choose_source(origin$from, if (is.null(ref)) origin$ref else ref))
  }
  from <- path.expand(require_string(from, "from"))
  if (file.exists(from)) {
    from <- normalizePath(from, "/")
    is_bare_clone <- file.exists(file.path(from, "HEAD"))
    return(list(from = from, ref = ref, is_git = is_bare_clone || !is.null(ref)))
  }
  if (!grepl("^(git\\+)?(https?|ssh|git|file)://|^\\w[\\w.-]*@[\\w.-]+:", from, perl = TRUE)) {
    abort(
      "bad_input",
      paste(without_passwords(from), "is neither a path that exists nor a git URL."),
      "hublint is on no package registry: give its git URL, or the folder of a clone."
    )
  }
  list(from = sub("^git\\+", "", from), ref = ref, is_git = TRUE)
}

# remotes notes in DESCRIPTION where a package came from.
package_origin <- function(description) {
  type <- c(description[["RemoteType"]], "")[1]
  url <- description[["RemoteUrl"]]
  if (type == "github" && identical(description[["RemoteHost"]], "api.github.com")) {
    url <- paste("https://github.com", description[["RemoteUsername"]], description[["RemoteRepo"]], sep = "/")
  }
  if (is.null(url)) {
    type <- ""
  }
  if (type %in% c("github", "git", "git2r", "xgit")) {
    return(list(from = url, ref = description[["RemoteSha"]]))
  }
  clones <- if (type == "local") Filter(is_hublint_source, c(url, dirname(url)))
  if (!length(clones)) {
    abort("bad_input", "Say where hublint is: install_hublint(from), with its git URL or the folder of a clone.")
  }
  list(from = clones[1])
}

# Returns a folder or wheel on this machine. A git source is cloned into `clone`.
fetch_source <- function(source, clone) {
  path <- source$from
  if (source$is_git) {
    git <- find_executables("git")[1]
    if (is.na(git)) {
      abort_install("git is not installed. Install it, or download hublint and give its folder.")
    }
    install_step("git could not clone hublint.", git, c("clone", "--quiet", "--", source$from, clone))
    if (!is.null(source$ref)) {
      install_step(paste0("git could not find ", source$ref, "."), git, c("checkout", "-q", source$ref, "--"), clone)
    }
    path <- clone
  }
  if (!is_hublint_source(path)) {
    abort_install(paste(source$from, "is not hublint: give the folder or repository that holds its pyproject.toml."))
  }
  path
}

is_hublint_source <- function(path) {
  if (utils::file_test("-f", path)) {
    return(grepl("^hublint-.*\\.whl$", basename(path)))
  }
  project <- file.path(path, "pyproject.toml")
  file.exists(project) && any(grepl("^name *= *\"hublint\"", read_output(project)))
}
