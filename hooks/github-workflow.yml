# For a hub's maintainers: save as .github/workflows/hublint.yml.
# Findings appear in the job's summary, and on the lines of the pull request.
name: hublint

on: pull_request

permissions:
  contents: read

jobs:
  hublint:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: OWNER/hublint@main # where you get hublint from; pin a tag or a commit
