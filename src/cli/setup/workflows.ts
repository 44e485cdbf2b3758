// The CI jobs that `init` writes. Of the user's text, only variables' names reach them.

/** What a job must be given. */
export interface JobNeeds {
  secrets: string[];
  /** Variables that are no secret, and may be left unset. */
  variables: string[];
}

export interface Workflow {
  label: string;
  path: string;
  /** The ledger that the job can keep with no further token. */
  ledger: "file" | "git";
  /** Where the user sets variables. */
  settingsPage: string;
  text(needs: JobNeeds): string;
}

const INSTALL = [
  'if [ -z "$MDSPEC_PACKAGE" ]; then',
  '  echo "Set the CI variable MDSPEC_PACKAGE to a git URL or a tarball of mdspec, which is on no registry." >&2',
  "  exit 1",
  "fi",
  'npm install -g -- "$MDSPEC_PACKAGE"',
];

function indented(spaces: number, lines: string[]): string {
  return lines.map((line) => " ".repeat(spaces) + line).join("\n");
}

function github({ secrets, variables }: JobNeeds): string {
  const env = [
    "GITHUB_EVENT_BEFORE: ${{ github.event.before }}",
    ...secrets.map((name) => `${name}: \${{ secrets.${name} }}`),
    ...variables.map((name) => `${name}: \${{ vars.${name} }}`),
  ];
  return `# Publishes the specs after each push to the default branch.
name: mdspec
on: [push, workflow_dispatch]

permissions:
  # With "ledger: git" in mdspec.yaml, the ledger is pushed to a ref of its own. No branch is touched.
  contents: write

jobs:
  publish:
    if: github.ref == format('refs/heads/{0}', github.event.repository.default_branch)
    runs-on: ubuntu-latest
    # One publish at a time. The ledger makes up for a waiting run that a newer one replaces.
    concurrency:
      group: mdspec-publish
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Install mdspec
        env:
          MDSPEC_PACKAGE: \${{ vars.MDSPEC_PACKAGE || secrets.MDSPEC_PACKAGE }}
        run: |
${indented(10, INSTALL)}
      - name: Publish
        env:
${indented(10, env)}
        run: mdspec publish
`;
}

function gitlab({ secrets, variables }: JobNeeds): string {
  return `# Publishes the specs after each push to the default branch. GitLab passes CI_COMMIT_BEFORE_SHA, and these
# from Settings > CI/CD > Variables: ${["MDSPEC_PACKAGE", ...secrets, ...variables].join(", ")}
mdspec:
  image: node:22
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  # One publish at a time.
  resource_group: mdspec-publish
  interruptible: false
  variables:
    GIT_DEPTH: "0"
  # The cache keeps the ledger; if it is lost, mdspec finds its pages again. For "ledger: git" instead, set
  # MDSPEC_PUSH_TOKEN to a project access token with the scope write_repository.
  cache:
    key: mdspec-ledger
    paths: [.mdspec/ledger.json]
    when: always
  script:
    - |
${indented(6, INSTALL)}
    - |
      if [ -n "$MDSPEC_PUSH_TOKEN" ]; then
        git remote set-url origin "$CI_SERVER_PROTOCOL://oauth2:$MDSPEC_PUSH_TOKEN@\${CI_PROJECT_URL#*://}.git"
      fi
    - mdspec publish
`;
}

/** By the value of `--ci`. */
export const WORKFLOWS: ReadonlyMap<string, Workflow> = new Map([
  ["github", {
    label: "GitHub Actions",
    path: ".github/workflows/mdspec.yml",
    ledger: "git",
    settingsPage: "Settings > Secrets and variables > Actions",
    text: github,
  }],
  ["gitlab", {
    label: "GitLab CI",
    path: ".gitlab-ci.yml",
    ledger: "file",
    settingsPage: "Settings > CI/CD > Variables",
    text: gitlab,
  }],
]);
