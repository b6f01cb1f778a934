#!/usr/bin/env bash
# Checks the Python package as a user gets it: a manylinux wheel, built once from the source
# distribution and installed in a fresh environment outside the checkout.
#
# Each .ci/released/COMMIT/python holds a tracker that released_tracker.py pickled with that commit's
# package, and waived.txt, the commit's tests that are not run, each with its reason.
set -euo pipefail
cd "$(dirname "$0")/../crates/python"

package=$PWD
repository=$(cd ../.. && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$repository/target}/python
export PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1

fail() {
    echo "error: $*" >&2
    exit 1
}

python3 -m venv "$work/environment"
export PATH=$work/environment/bin:$PATH

echo "--- The Rust half"
grep -qx "$(grep '^version = ' ../../Cargo.toml)" Cargo.toml || fail "the package's version is not the workspace's"
cargo fmt --check
cargo clippy -- -D warnings
RUSTDOCFLAGS="-D warnings" cargo doc --no-deps --document-private-items

echo "--- The release workflow"
export PATH=$PATH:$CARGO_TARGET_DIR/actionlint/bin
command -v actionlint >/dev/null ||
    micromamba create --quiet --yes --prefix "$CARGO_TARGET_DIR/actionlint" --channel conda-forge actionlint ||
    fail "install actionlint, or micromamba to fetch it"
actionlint "$repository"/.github/workflows/*.yml

echo "--- The wheel needs only NumPy, and no Rust"
# Zig links against an old glibc, which the manylinux tag asks for and maturin checks.
python3 -m venv "$work/builder"
"$work/builder/bin/pip" install --quiet -r build-requirements.txt
"$work/builder/bin/maturin" sdist --out "$work"
cd "$work"
tar -xzf nashnet-*.tar.gz
(cd nashnet-*/ && PATH=$work/builder/bin:$PATH maturin build --release --zig --compatibility manylinux2014 --out "$work")
pip install --quiet --only-binary :all: nashnet-*-abi3-manylinux*.whl
python -c 'import nashnet, numpy; assert len(nashnet.detect(1 - numpy.eye(4), game="reassign")) == 1'

echo "--- Tests, lints and types"
pip install --quiet -r "$package/tests/requirements.txt" -r "$repository/.ci/requirements.txt"
pytest --quiet -p no:cacheprovider "$package/tests"
ruff check --no-cache "$package"
ruff format --no-cache --check "$package/python" "$package/tests"
mypy --strict --config-file "$package/pyproject.toml" "$package/python" "$package/tests"
python -m mypy.stubtest --mypy-config-file "$package/pyproject.toml" nashnet._native

for folder in "$repository"/.ci/released/*/python; do
    commit=$(basename "$(dirname "$folder")")
    echo "--- The tracker that $commit pickled opens, and its Python tests pass"
    python "$repository/.ci/released_tracker.py" open "$folder"
    waived=()
    while read -r name reason; do
        [[ -z $name || $name == \#* ]] && continue
        [ -n "$reason" ] || fail "$name is waived without a reason"
        waived+=(--deselect "tests/$name")
    done <"$folder/waived.txt"
    mkdir "$commit"
    git -C "$repository" archive "$commit" crates/python docs/python.md | tar -x -C "$commit" ||
        fail "$commit is not in this clone; fetch the whole history"
    (cd "$commit/crates/python" && pytest --quiet -p no:cacheprovider tests "${waived[@]}")
done
