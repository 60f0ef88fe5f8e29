name: iso286cad check
description: Check ISO 286 callouts and mating fits in DXF, DWG and STEP files
inputs:
  paths:
    description: Files or folders to check, one on each line
    default: .
  exclude:
    description: Patterns to leave out, one on each line
    default: ""
  config:
    description: The settings file, if it is not iso286cad.toml
    default: ""
  strict:
    description: true fails on warnings too; empty follows the settings
    default: ""
  sarif:
    description: A file to write a SARIF report to
    default: ""
runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v5
      with:
        python-version: "3.12"
        update-environment: false
    # Inputs reach the script through the environment, so that no shell ever reads them.
    - shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_EXCLUDE: ${{ inputs.exclude }}
        INPUT_CONFIG: ${{ inputs.config }}
        INPUT_STRICT: ${{ inputs.strict }}
        INPUT_SARIF: ${{ inputs.sarif }}
      run: |
        "$PYTHON" -m pip install -q --target "$RUNNER_TEMP/iso286cad" "$GITHUB_ACTION_PATH/../..[dwg]"
        PYTHONPATH="$RUNNER_TEMP/iso286cad" "$PYTHON" "$GITHUB_ACTION_PATH/check.py"
