# Checks each flag file that a pull request touches, and says who changes in the job's summary.
# Copy it to .github/workflows/, add flag-playground to your devDependencies, and set FLAG_FILES.
name: Flags
on: pull_request
permissions:
  contents: read
env:
  FLAG_FILES: flags/* # a git pathspec, which also matches in subfolders
defaults:
  run:
    shell: bash # with -e and pipefail
jobs:
  flags:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2 # HEAD is the merge, and HEAD^1 is the branch that it goes into
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci

      - name: Check the flags
        run: |
          git diff -z --name-only --no-renames --diff-filter=d HEAD^1 HEAD -- "$FLAG_FILES" > "$RUNNER_TEMP/files"
          status=0
          while IFS= read -r -d '' -u 3 file; do
            npx --no-install flag-playground check --github -- "$file" || status=1
          done 3< "$RUNNER_TEMP/files"
          exit $status

      - name: Say who changes
        if: ${{ !cancelled() }}
        run: |
          git diff -z --name-status --no-renames HEAD^1 HEAD -- "$FLAG_FILES" > "$RUNNER_TEMP/changes"
          status=0
          while IFS= read -r -d '' -u 3 change && IFS= read -r -d '' -u 3 file; do
            # git says which files were added or deleted, so an empty file is never taken for one.
            old="$RUNNER_TEMP/old" new="$file"
            if [ "$change" = A ]; then old=/dev/null; else git show "HEAD^1:$file" > "$old"; fi
            if [ "$change" = D ]; then new=/dev/null; fi
            printf '\n## `%s`\n\n' "${file//[\`[:cntrl:]]/?}"
            # Add --fail-on-change to fail the job unless it is proved that nobody changes.
            npx --no-install flag-playground diff --markdown -- "$old" "$new" || {
              [ $? = 3 ] || echo '**It could not be compared, so anyone may change.** The log says why.'
              status=1
            }
          done 3< "$RUNNER_TEMP/changes" >> "$GITHUB_STEP_SUMMARY"
          exit $status
