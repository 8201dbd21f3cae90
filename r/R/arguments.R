# From R's arguments to the command's.

require_strings <- function(value, name) {
  if (!is.character(value) || !length(value) || anyNA(value) || !all(nzchar(value))) {
    abort("bad_input", paste0("`", name, "` must be text, and neither empty nor NA."))
  }
  as.character(value)
}

require_string <- function(value, name) {
  if (length(value) > 1) {
    abort("bad_input", paste0("`", name, "` must be one string, not ", plural(length(value), "value"), "."))
  }
  require_strings(value, name)
}

require_flag <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) {
    abort("bad_input", paste0("`", name, "` must be TRUE or FALSE."))
  }
  value
}

path_arguments <- function(path, hub) {
  if (is.data.frame(path)) {
    abort("bad_input", "`path` is a data frame. To check one, use check_frame(x, path).")
  }
  paths <- path.expand(require_strings(path, "path"))
  if (!is.null(hub)) {
    refuse_paths_from_hub(paths[!file.exists(paths)], require_string(hub, "hub"))
  }
  # The command would take a leading dash for an option.
  paste0(ifelse(startsWith(paths, "-"), "./", ""), paths)
}

# In hubValidations, a path starts within the hub.
refuse_paths_from_hub <- function(absent, hub) {
  meant <- Filter(file.exists, c(file.path(hub, absent), file.path(hub, "model-output", absent)))
  if (length(meant)) {
    abort("bad_input", paste0("`path` starts from the working directory, not from `hub`. Did you mean ", meant[1], "?"))
  }
}

flag_option <- function(option, value, name) {
  if (require_flag(value, name)) option
}

# Joined by "=", a value may begin with a dash.
text_option <- function(option, value, name) {
  if (!is.null(value)) paste0(option, "=", require_string(value, name))
}

path_option <- function(option, value, name) {
  if (!is.null(value)) text_option(option, path.expand(require_string(value, name)), name)
}

list_option <- function(option, values, name) {
  if (!is.null(values)) paste0(option, "=", comma_list(values, name))
}

comma_list <- function(values, name) {
  if (!is.atomic(values) || !length(values) || anyNA(values)) {
    abort("bad_input", paste0("`", name, "` must be a vector of one or more values, with no NA."))
  }
  paste(require_strings(cell_text(values), name), collapse = ",")
}

hub_options <- function(hub, profile, config) {
  c(
    path_option("--hub", hub, "hub"),
    text_option("--profile", profile, "profile"),
    path_option("--config", config, "config")
  )
}

rule_options <- function(select, ignore, strict) {
  c(
    list_option("--select", select, "select"),
    list_option("--ignore", ignore, "ignore"),
    flag_option("--strict", strict, "strict")
  )
}
