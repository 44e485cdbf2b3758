name: mdspec
description: Publish a repository's markdown to Notion, Confluence, ClickUp and S3. Give tokens with env.

inputs:
  command:
    description: The command to run, such as publish, plan or check.
    default: publish
  args:
    description: Its flags and files, one on each line. No shell reads them.
    default: ""
  working-directory:
    description: A folder in the repository to run in.
    default: "."

runs:
  using: composite
  steps:
    - name: Build mdspec
      shell: bash
      run: cd "$GITHUB_ACTION_PATH" && { [ -f dist/mdspec.cjs ] || node scripts/release/prepare.mjs; }
    - name: Run mdspec
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        INPUT_COMMAND: ${{ inputs.command }}
        INPUT_ARGS: ${{ inputs.args }}
        GITHUB_EVENT_BEFORE: ${{ github.event.before }}
      run: |
        set -- "$INPUT_COMMAND"
        while IFS= read -r line; do
          [ -z "$line" ] || set -- "$@" "$line"
        done <<<"$INPUT_ARGS"
        node "$GITHUB_ACTION_PATH/dist/mdspec.cjs" "$@"
