# Builds the packages of a tag, and keeps them with the run. It publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  binaries:
    name: Wheel and extension for ${{ matrix.system }}
    strategy:
      matrix:
        # The oldest Linux, so that its C library is old enough for most users.
        system: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: rustup toolchain install 1.95 && rustup default 1.95
      - run: python -m pip install maturin && maturin build --release --out dist
      - name: Try the wheel
        run: python -m pip install dist/cdbls-*.whl && cdbls run examples/black-hole.cdb
      - name: Package the extension with the server inside
        working-directory: editors/vscode
        run: |
          server=../../target/release/cdbls
          if [ "$RUNNER_OS" = Windows ]; then server=$server.exe; fi
          npm ci
          npm run package -- --server "$server" --out "../../dist/cdbls-$RUNNER_OS-$RUNNER_ARCH.vsix"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist

  sources:
    name: Source package, and the wheel that stands in for Cadabra
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: rustup toolchain install 1.95 && rustup default 1.95
      - run: python -m pip install maturin && maturin sdist --out dist
      - run: python -m pip wheel --no-deps --wheel-dir dist ./packaging/cadabra2
      - uses: actions/upload-artifact@v4
        with:
          name: sources
          path: dist
