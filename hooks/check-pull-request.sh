#!/usr/bin/env bash
# The last step of action.yml. It runs in the hub's checkout, which holds the pull request.
# BASE is the base branch, PROPOSED the pull request's last commit, and STRICT is true or false.
set -euo pipefail

give_up() {
    echo "::error title=hublint::$1"
    printf '## hublint: the check could not be completed\n\n%s\n' "$1" >>"$GITHUB_STEP_SUMMARY"
    exit 2
}

[ -n "${BASE:-}" ] || give_up "There is no base branch. Run this on pull_request, or give the input named base."
git check-ref-format "refs/heads/$BASE" || give_up "The input named base is not the name of a branch."
head=$(git rev-parse --verify --quiet HEAD) || give_up "There is no checkout. Put actions/checkout before this step."
case "${STRICT:-false}" in
    true) strict=--strict ;;
    false) strict= ;;
    *) give_up "The input named strict must be true or false." ;;
esac
base="refs/remotes/origin/$BASE"

has_history() {
    git merge-base "$base" HEAD >/dev/null 2>&1 &&
        { [ -z "${PROPOSED:-}" ] || git merge-base --is-ancestor "$PROPOSED" HEAD 2>/dev/null; }
}

# A checkout has one commit by default, and a hub's history is large. Two are enough unless the base has moved on.
for depth in 2 100 2147483647; do
    has_history && break
    deepen=
    [ "$(git rev-parse --is-shallow-repository)" = false ] || deepen="--depth=$depth"
    git fetch --quiet --no-tags --no-recurse-submodules ${deepen:+"$deepen"} origin "+refs/heads/$BASE:$base" ${deepen:+"$head"} ||
        give_up "The base branch could not be fetched. Let actions/checkout keep its credentials, or set its fetch-depth to 0."
    # With no commit of its own, the checkout is the base branch, and no depth would change that.
    git merge-base --is-ancestor HEAD "$base" && break
done
has_history || give_up "The checkout does not hold the pull request. Have actions/checkout fetch its merge commit."

status=0
hublint check --base "$base" --format github --summary "$GITHUB_STEP_SUMMARY" ${strict:+"$strict"} || status=$?
[ -s "$GITHUB_STEP_SUMMARY" ] || give_up "hublint stopped before it had a verdict. The log of this step says why."
exit "$status"
