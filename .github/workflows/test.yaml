name: test

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  test:
    name: ${{ matrix.cluster }} ${{ matrix.kubernetes }}
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        cluster: [local, kind]
        kubernetes: ["1.34", "1.37"]
    env:
      CLUSTER: ${{ matrix.cluster }}
      KUBERNETES: ${{ matrix.kubernetes }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - if: matrix.kubernetes == '1.37' || matrix.cluster == 'kind'
        uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          cache: false # the finished programs are cached below
      - uses: actions/cache@v4
        with:
          path: ~/.cache/sfcplan
          key: programs-${{ matrix.cluster }}-${{ matrix.kubernetes }}-${{ hashFiles('tests/cluster/tools/go.mod', 'tests/cluster/conda.py') }}
      # The runner comes with conda, Docker, kubectl and Chromium.
      - if: matrix.cluster == 'local'
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends prometheus
          make test
      # The tests with real Pods, in series, as they share the runner's four cores.
      - if: matrix.cluster == 'kind'
        run: |
          go install sigs.k8s.io/kind@v0.33.0
          make test-nodes
