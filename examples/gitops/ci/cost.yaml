# A GitHub Actions workflow that comments on a pull request with its effect on the plan.
# Set the repository variable SFCPLAN_SOURCE to git+URL@COMMIT of your copy of sfcplan.
name: cost

on:
  pull_request:
    paths: ["network/**"]
  # Pull requests can read the default branch's cache, but not each other's. These runs fill it.
  schedule:
    - cron: "17 4 * * *"
  workflow_dispatch:

permissions:
  contents: read
  pull-requests: write

concurrency:
  group: cost-${{ github.ref }}
  cancel-in-progress: true

env:
  OVERLAY: network/production # a copy of examples/gitops/kustomize
  LIMIT: 5%
  # The solver's machine code is kept per CPU model, and runners differ. Name one that all have.
  NUMBA_CPU_NAME: x86-64-v2
  NUMBA_CPU_FEATURES: +sse4.1,+sse4.2,+popcnt

jobs:
  diff:
    runs-on: ubuntu-24.04 # it comes with kubectl and gh
    timeout-minutes: 20
    steps:
      # This is the pull request as merged, so its first parent is the base.
      - uses: actions/checkout@v5
        with: {fetch-depth: 2, persist-credentials: false}
      - uses: actions/setup-python@v6
        with: {python-version: "3.11"}
      - id: install
        run: |
          pip install "$SOURCE"
          versions=$(python --version; pip freeze | grep -E '^(sfcplan|numba|llvmlite)\b')
          echo "digest=$(sha256sum <<< "$versions" | cut -c -16)" >> "$GITHUB_OUTPUT"
        env:
          SOURCE: ${{ vars.SFCPLAN_SOURCE }}
      - id: cache
        uses: actions/cache@v4
        with:
          path: ~/.cache/sfcplan/kernels
          key: sfcplan-${{ env.NUMBA_CPU_NAME }}-${{ steps.install.outputs.digest }}

      # A plan and its repair compile what a diff runs. Exit status 3 means unplaced chains.
      - id: compile
        if: github.event_name != 'pull_request' && steps.cache.outputs.cache-hit != 'true'
        run: |
          kubectl kustomize "$OVERLAY" > "$RUNNER_TEMP/now.yaml"
          cd "$RUNNER_TEMP"
          sfcplan plan now.yaml -o json > plan.json || [ $? = 3 ]
          sfcplan plan now.yaml --from plan.json || [ $? = 3 ]

      - id: diff
        if: github.event_name == 'pull_request'
        run: |
          git worktree add --detach "$RUNNER_TEMP/base" HEAD^
          kubectl kustomize "$RUNNER_TEMP/base/$OVERLAY" > "$RUNNER_TEMP/old.yaml"
          kubectl kustomize "$OVERLAY" > "$RUNNER_TEMP/new.yaml"
          cd "$RUNNER_TEMP"
          sfcplan diff old.yaml new.yaml -o markdown --fail-above "$LIMIT" > comment.md

      # The comment is whole even where the diff fails on cost or on unplaced chains.
      - id: comment
        if: ${{ !cancelled() && github.event_name == 'pull_request' }}
        run: |
          [ -s "$RUNNER_TEMP/comment.md" ] || exit 0
          cat "$RUNNER_TEMP/comment.md" >> "$GITHUB_STEP_SUMMARY"
          [ "$FROM_FORK" = false ] || exit 0  # a fork's token may not comment
          # All workflows comment as one user, so ours is known by its first line.
          issues="repos/$GITHUB_REPOSITORY/issues"
          ours=$(gh api --paginate "$issues/$NUMBER/comments" --jq '.[]
            | select(.user.login == "github-actions[bot]")
            | select(.body | startswith("<!-- sfcplan-diff -->")) | .id')
          if [ -n "$ours" ]; then
            gh api --silent -X PATCH "$issues/comments/$(tail -n 1 <<< "$ours")" -F "body=@$RUNNER_TEMP/comment.md"
          else
            gh api --silent -X POST "$issues/$NUMBER/comments" -F "body=@$RUNNER_TEMP/comment.md"
          fi
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.number }}
          FROM_FORK: ${{ github.event.pull_request.head.repo.full_name != github.repository }}
