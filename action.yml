name: itayose
description: Gate a matching engine on JPX's rules, and keep the reports.
inputs:
  engine:
    description: The engine, as for --engine.
    required: true
  time:
    description: The fuzzing budget, in seconds. If empty, the config file's or the default.
    default: "60"
  baseline:
    description: A file of known failures.
    default: ""
  shard:
    description: I/N, to split the run over a matrix.
    default: 1/1
  artifact:
    description: The name to keep the reports under. In a matrix, give each job its own.
    default: itayose-reports
runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v7
      with:
        python-version: "3.12"
        update-environment: false
    - shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        "$PYTHON" -m venv "$RUNNER_TEMP/itayose"
        "$RUNNER_TEMP/itayose/bin/pip" install -q "$GITHUB_ACTION_PATH"
    # Inputs pass through the environment, so that the shell never reads them as code.
    - shell: bash
      env:
        ENGINE: ${{ inputs.engine }}
        SECONDS_TO_FUZZ: ${{ inputs.time }}
        BASELINE: ${{ inputs.baseline }}
        SHARD: ${{ inputs.shard }}
      run: |
        status=0
        "$RUNNER_TEMP/itayose/bin/itayose" test --engine "$ENGINE" ${SECONDS_TO_FUZZ:+--time "$SECONDS_TO_FUZZ"} \
          --shard "$SHARD" ${BASELINE:+--baseline "$BASELINE"} --out itayose-reports/failures \
          --json itayose-reports/report.json --junit itayose-reports/junit.xml \
          --html itayose-reports/report.html --markdown itayose-reports/summary.md || status=$?
        cat itayose-reports/summary.md >> "$GITHUB_STEP_SUMMARY" || true
        exit "$status"
    - if: always()
      uses: actions/upload-artifact@v7
      with:
        name: ${{ inputs.artifact }}
        path: itayose-reports
