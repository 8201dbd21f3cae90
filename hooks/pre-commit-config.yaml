# A sample .pre-commit-config.yaml, for a hub that wants to offer the hook to all its teams.
# A team on its own should run `hublint install`, which adds no file to the fork.
repos:
  - repo: https://github.com/OWNER/hublint # where you get hublint from
    rev: main # `pre-commit autoupdate` pins this
    hooks:
      - id: hublint # or hublint-fix, which also applies safe fixes
