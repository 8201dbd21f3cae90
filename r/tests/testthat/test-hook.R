test_that("the hook stops a bad commit, passes a good one, and can be removed", {
  local_clone()
  commit <- function(x) {
    git("add", write_submission(x, new_file, overwrite = TRUE))
    git("commit", "--message=Forecast", check = FALSE)
  }
  expect_output(install_hook(), "Each commit is now checked")
  stopped <- commit(forecast("1"))
  expect_equal(stopped$status, 1)
  expect_match(stopped$stdout, "location-spelling")
  expect_equal(commit(forecast())$status, 0)
  expect_output(uninstall_hook(), "Removed")
  expect_equal(commit(forecast("1"))$status, 0)
})

test_that("a hook needs a clone", {
  hub <- local_hub()
  expect_error(install_hook(hub), "git", class = "hublint_failure")
  expect_error(install_hook(file_url(hub)), "not a folder", class = "hublint_bad_input")
})
