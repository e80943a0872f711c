# shellcheck shell=bash
# Sourced by the steps of action.yml. Expands $INPUT_FILES into `files`, and removes the reports of an earlier run.

shopt -s globstar 2>/dev/null || true
files=()
while read -r line; do
  # To bash, ** spans folders only as a whole part of a path.
  if [[ $line =~ ^(.*\*\*)([^/*].*)$ ]]; then line="${BASH_REMATCH[1]}/*${BASH_REMATCH[2]}"; fi
  # Expands a glob, but does not split at a space. A glob that matches nothing stays, and is reported.
  IFS=
  for file in $line; do
    if [[ $file == "$line" || ! -d $file ]]; then files+=("$file"); fi
  done
  unset IFS
done <<<"${INPUT_FILES//$'\r'/}"

for report in "${INPUT_REPORTS:-.}"/report.{json,xml,md,html}; do
  # Without one of its inputs a merge might pass. It refuses to overwrite one.
  for file in "${files[@]}"; do
    if [[ $file -ef $report ]]; then continue 2; fi
  done
  rm -f -- "$report"
done
