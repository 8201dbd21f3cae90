#!/usr/bin/env bash
# Checks the R package: its help is current, lintr finds nothing, and R CMD check, which runs the examples and the
# tests against the real program, has nothing to remark. .ci/run lists the Debian packages that this needs.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
export HUBLINT_PROGRAM=${HUBLINT_PROGRAM:-$root/.venv/bin/hublint} HUBLINT_SOURCE=${HUBLINT_SOURCE:-$root}
export LC_ALL=C.UTF-8
"$HUBLINT_PROGRAM" --version # Without the program, the tests would only be skipped.

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp -R "$root/r" package
rm -r package/man package/NAMESPACE

Rscript -e 'suppressMessages(roxygen2::roxygenise("package"))'
if ! diff -r "$root/r" package; then
    echo "The help is out of date. Run: Rscript -e 'roxygen2::roxygenise(\"r\")'" >&2
    exit 1
fi

Rscript -e 'pkgload::load_all("package", quiet = TRUE)' \
    -e 'lints <- lintr::lint_package("package"); print(lints); quit(status = length(lints) > 0)' &
linting=$!
trap 'wait; rm -rf "$work"' EXIT

R CMD build package >/dev/null
# R CMD check would otherwise ask CRAN for its list of packages.
mkdir -p repository/src/contrib
touch repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$work/repository'))" >profile.R
R_PROFILE_USER=$work/profile.R _R_CHECK_TESTS_NLINES_=0 R CMD check --no-manual hublint_*.tar.gz
grep '^\[ FAIL' hublint.Rcheck/tests/testthat.Rout | tail -n 1
grep -qx 'Status: OK' hublint.Rcheck/00check.log
wait "$linting"
