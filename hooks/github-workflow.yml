# For a hub's maintainers: save as .github/workflows/hublint.yml.
# Findings appear on the lines of the pull request.
name: hublint

on: pull_request

permissions:
  contents: read

jobs:
  hublint:
    runs-on: ubuntu-latest
    env:
      HUBLINT: git+https://github.com/OWNER/hublint # where you get hublint from
      BASE: origin/${{ github.base_ref }}
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install "$HUBLINT"
      - run: hublint check --since "$BASE" --format github
