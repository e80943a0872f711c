name: Recoverable Keywrapping conformance
description: Judges a server, client or library, writes JSON, JUnit, Markdown and HTML reports, and fills the job summary.

inputs:
  command:
    description: One of server, client, system, srp, vectors run, matrix, merge and selftest.
    required: true
  url:
    description: For server and system, the server's URL.
  start:
    description: For server and system, a shell command that starts the server.
  adapter:
    description: For client, system, srp and vectors run, a shell command that starts the adapter.
  files:
    description: For merge, the JSON reports, one path or glob a line. ** spans folders.
  config:
    description: A config file.
  baseline:
    description: A baseline of known failures.
  shard:
    description: The part of the checks to run, such as 2/4.
  strict:
    description: If true, a MUST that was skipped fails the step.
    default: "false"
  args:
    description: More arguments, one a line and with no quotes, such as --only=server/srp.
  reports:
    description: The folder for report.json, report.xml, report.md and report.html.
    default: keywrap-reports
  working-directory:
    description: The folder in which to run, and from which the paths above count.
    default: .

outputs:
  outcome:
    description: The verdict's outcome, such as conforms. Empty if there was no run.
    value: ${{ steps.judge.outputs.outcome }}
  exit-code:
    description: The exit status of keywrap.
    value: ${{ steps.judge.outputs.exit-code }}

runs:
  using: composite
  steps:
    - name: Build keywrap
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        INPUT_FILES: ${{ inputs.files }}
        INPUT_REPORTS: ${{ inputs.reports }}
      run: |
        # The next step does this too, but does not run if the build fails.
        source "$GITHUB_ACTION_PATH/action/prepare.sh"
        cd "$GITHUB_ACTION_PATH"
        npm ci --include=dev --ignore-scripts --no-audit --no-fund
        npm run --silent build

    - name: Judge
      id: judge
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      # Inputs reach the script only as variables, so that none is ever read as part of it.
      env:
        INPUT_COMMAND: ${{ inputs.command }}
        INPUT_URL: ${{ inputs.url }}
        INPUT_START: ${{ inputs.start }}
        INPUT_ADAPTER: ${{ inputs.adapter }}
        INPUT_FILES: ${{ inputs.files }}
        INPUT_CONFIG: ${{ inputs.config }}
        INPUT_BASELINE: ${{ inputs.baseline }}
        INPUT_SHARD: ${{ inputs.shard }}
        INPUT_STRICT: ${{ inputs.strict }}
        INPUT_ARGS: ${{ inputs.args }}
        INPUT_REPORTS: ${{ inputs.reports }}
      run: |
        source "$GITHUB_ACTION_PATH/action/prepare.sh"
        refuse() { echo "keywrap: $1" >&2; exit 2; }

        case "$INPUT_COMMAND" in
          server | client | system | srp | matrix | merge | selftest) args=("$INPUT_COMMAND") ;;
          "vectors run") args=(vectors run) ;;
          *) refuse "command must be server, client, system, srp, vectors run, matrix, merge or selftest." ;;
        esac
        case "$INPUT_STRICT" in
          true) args+=(--strict) ;;
          false | "") ;;
          *) refuse "strict must be true or false." ;;
        esac
        if [[ $INPUT_URL == -* ]]; then refuse "url must not start with a dash."; fi
        if [[ $INPUT_URL ]]; then args+=("$INPUT_URL"); fi
        if [[ $INPUT_START ]]; then args+=("--start=$INPUT_START"); fi
        if [[ $INPUT_CONFIG ]]; then args+=("--config=$INPUT_CONFIG"); fi
        if [[ $INPUT_BASELINE ]]; then args+=("--baseline=$INPUT_BASELINE"); fi
        if [[ $INPUT_SHARD ]]; then args+=("--shard=$INPUT_SHARD"); fi

        # The summary and the outputs come from a new folder, so that they are never those of an earlier step.
        fresh=$(mktemp -d "$RUNNER_TEMP/keywrap.XXXXXX")
        args+=("--report=$fresh/report.json" "--report=$fresh/report.md")
        for format in json xml md html; do args+=("--report=${INPUT_REPORTS:-.}/report.$format"); done

        while read -r line; do
          if [[ $line ]]; then args+=("$line"); fi
        done <<< "${INPUT_ARGS//$'\r'/}"

        if [[ $INPUT_ADAPTER ]]; then args+=(-- bash -c "$INPUT_ADAPTER"); fi
        if [[ $INPUT_FILES == *'**'* ]] && ! shopt -q globstar 2>/dev/null; then refuse "** in files needs bash 4."; fi
        if [[ ${#files[@]} != 0 ]]; then args+=(-- "${files[@]}"); fi

        status=0
        node "$GITHUB_ACTION_PATH/dist/src/cli/main.js" "${args[@]}" || status=$?

        echo "exit-code=$status" >> "$GITHUB_OUTPUT"
        if [[ -f $fresh/report.json ]]; then
          node -p '"outcome=" + require(process.argv[1]).verdict.outcome' "$fresh/report.json" >> "$GITHUB_OUTPUT"
          cat "$fresh/report.md" >> "$GITHUB_STEP_SUMMARY"
        fi
        exit "$status"
