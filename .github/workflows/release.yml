# Builds the Python package for each platform and tests each wheel there. A tag such as v0.1.0 also
# publishes them, for which PyPI must trust this workflow and its environment `pypi`.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
        working-directory: crates/python
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install the tools
        run: |
          rustup toolchain install 1.95 --profile minimal
          rustup override set 1.95
          pip install -r build-requirements.txt
      - name: Build against an old glibc
        if: runner.os == 'Linux'
        run: maturin build --release --zig --compatibility manylinux2014 --out dist
      - name: Build
        if: runner.os != 'Linux'
        run: maturin build --release --out dist
      - name: Test the wheel
        run: |
          pip install dist/*.whl -r tests/requirements.txt -r ../../.ci/requirements.txt
          pytest tests
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: crates/python/dist

  source:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - name: Build the source distribution
        working-directory: crates/python
        run: pipx run --spec "$(grep '^maturin' build-requirements.txt)" maturin sdist --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: source
          path: crates/python/dist

  publish:
    if: github.ref_type == 'tag'
    needs: [wheel, source]
    runs-on: ubuntu-24.04
    environment: pypi
    permissions:
      id-token: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - uses: pypa/gh-action-pypi-publish@release/v1
