name: hublint
description: Check a pull request to a modelling hub by the hub's own config, and say what to fix.

inputs:
  base:
    description: The branch that the pull request is for. Its config and hublint.toml judge the pull request.
    default: ${{ github.base_ref }}
  strict:
    description: With "true", a warning fails the check too.
    default: "false"

runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v5
      with:
        python-version: "3.12"
        update-environment: false

    # Away from the checkout, and with -I, so that Python imports nothing from the pull request.
    - name: Install hublint
      shell: bash
      working-directory: ${{ runner.temp }}
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        "${PYTHON:-python3}" -I -m venv "$RUNNER_TEMP/hublint"
        "$RUNNER_TEMP/hublint/bin/python" -I -m pip install --quiet --disable-pip-version-check "$GITHUB_ACTION_PATH"

    - name: Check the pull request
      shell: bash
      env:
        BASE: ${{ inputs.base }}
        STRICT: ${{ inputs.strict }}
        PROPOSED: ${{ github.event.pull_request.head.sha }}
      run: PATH="$RUNNER_TEMP/hublint/bin:$PATH" bash "$GITHUB_ACTION_PATH/hooks/check-pull-request.sh"
