library(testthat)
library(hublint)

test_check("hublint", stop_on_warning = TRUE)
