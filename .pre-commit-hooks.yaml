# No `files` pattern: a hub chooses its own folders, so hublint itself passes over what is no submission.
# `always_run` reaches commits that only delete, and `verbose` shows warnings when the hook passes.
- id: hublint
  name: hublint
  description: Check model output and metadata as the hub will.
  entry: hublint hook
  language: python
  always_run: true
  require_serial: true
  verbose: true
- id: hublint-fix
  name: hublint --fix
  description: Fix the spelling of model output and metadata, then check them as the hub will.
  entry: hublint hook --fix
  language: python
  always_run: true
  require_serial: true
  verbose: true
