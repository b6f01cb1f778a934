#!/usr/bin/env bash
# Checks that what was written against a release, and what it stored, works with the current crates.
#
# Each folder of .ci/released is named after a released commit, and holds:
#   stored/      a tracker and checkpoints that the commit's own program saved
#   waived.txt   the commit's tests that are built but not run, each with its reason
#   python/      the same for its Python package, which wheel.sh checks
#
# To add a release: bash .ci/released.sh store COMMIT PROGRAM, with the nashnet built at that commit.
set -euo pipefail
cd "$(dirname "$0")/.."

repository=$PWD
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$repository/target}
workspace=$CARGO_TARGET_DIR/released
# A cluster of one process opens no port.
export NASHNET_CLUSTER_KEY='a secret for this check only'
cluster=(cluster ring.edges --hosts hosts.txt --process 0)

fail() {
    echo "error: $*" >&2
    exit 1
}

store() {
    local folder=.ci/released/$1 nashnet
    nashnet=$(realpath "$2")
    mkdir -p "$folder"
    touch "$folder/waived.txt"
    mkdir "$folder/stored"
    cd "$folder/stored"
    echo 127.0.0.1:7101 >hosts.txt
    "$nashnet" generate ring-of-cliques --cliques 4 --size 5 >ring.edges
    "$nashnet" track ring.edges -o tracked --save ring.tracker
    for game in reassign cfg-noncoop auto; do
        "$nashnet" "${cluster[@]}" --game "$game" --checkpoint "$game" --max-rounds 1 >/dev/null
    done
}

# The checkout again, as links, with room for more members. Cargo knows a member by its path within
# the workspace, so it reuses all that it has built in the checkout.
link_workspace() {
    rm -rf "$workspace"
    mkdir -p "$workspace/released"
    for entry in */; do
        [ "$entry" = target/ ] || ln -s "$repository/${entry%/}" "$workspace/"
    done
    cp Cargo.lock "$workspace/"
    sed 's|^members = \[|&"released/*", |' Cargo.toml >"$workspace/Cargo.toml"
}

# Prints a [[test]] or [[example]] of a commit's package.
target() {
    printf '[[%s]]\nname = "released-%s-%s"\npath = "%s"\n' "$@"
}

# Makes one package of a commit's examples and library tests. It has that commit's dependencies,
# but the current crates.
add_package() (
    commit=$1
    mkdir "$workspace/released/$commit"
    git archive "$commit" Cargo.toml crates examples | tar -x -C "$workspace/released/$commit" ||
        fail "$commit is not in this clone; fetch the whole history"
    cd "$workspace/released/$commit"
    rm -rf crates/*/src crates/cli crates/python
    used=$(sed -nE 's/^([a-z0-9_-]+)(\.workspace| = \{ workspace).*/^\1 = /p' {crates/*,examples}/Cargo.toml)
    dependencies=$(sed -n '/^\[workspace.dependencies\]/,/^\[/p' Cargo.toml | grep -E "$used")
    features=$(sed -n '/^\[features\]/,/^\[/s/^\([a-z-]*\) = .*/\1 = []/p' crates/*/Cargo.toml | sort -u)
    edition=$(grep '^edition = ' Cargo.toml)
    {
        printf '[package]\nname = "released-%s"\n%s\nautoexamples = false\n' "$commit" "$edition"
        printf '[lib]\nname = "nashnet_examples"\npath = "examples/src/lib.rs"\n'
        printf '[features]\n%s\n' "$features"
        printf '[dependencies]\n%s\n' "${dependencies//\"crates\//\"../../crates/}"
        for path in examples/examples/*.rs; do
            target example "$commit" "$(basename "$path" .rs)" "$path"
        done
        for path in crates/*/tests/*.rs crates/*/tests/*/main.rs; do
            name=${path#crates/}
            name=${name%.rs}
            name=${name%/main}
            target test "$commit" "${name/\/tests\//-}" "$path"
        done
    } >Cargo.toml
)

# With the features of `cargo test --workspace --all-features`, so that no dependency is built twice.
in_workspace() {
    (cd "$workspace" && cargo "$1" --workspace --all-features "${@:2}")
}

run_tests() {
    local skipped=() name reason
    while read -r name reason; do
        [[ -z $name || $name == \#* ]] && continue
        [ -n "$reason" ] || fail "$name is waived without a reason"
        skipped+=(--skip "$name")
    done <".ci/released/$1/waived.txt"
    in_workspace test --quiet --no-fail-fast --test "released-$1-*" -- --exact "${skipped[@]}"
}

# Asks for nothing that better communities would change.
open_stored() (
    stored=$repository/.ci/released/$1/stored nashnet=$CARGO_TARGET_DIR/debug/nashnet
    cp -r "$stored" "$workspace/released/$1/stored"
    cd "$workspace/released/$1/stored"

    cp ring.edges again.edges
    "$nashnet" track again.edges -o tracked --resume ring.tracker
    # The same graph again: the old rows stay, and each node is in the community that it was in.
    for table in memberships.csv communities.csv; do
        sed -n 's/^ring,/again,/p' "$stored/tracked/$table" | cat "$stored/tracked/$table" - |
            sort | diff - <(sort "tracked/$table") || fail "the tracker of $1 lost its $table"
    done
    cmp "$stored/tracked/events.csv" tracked/events.csv || fail "the tracker of $1 lost its past"

    for game in reassign cfg-noncoop auto; do
        # Not every release could play every game on a cluster.
        [ -d "$game" ] || continue
        "$nashnet" "${cluster[@]}" --game "$game" --checkpoint "$game" -o found.txt 2>&1 | tee said.txt
        grep -qx 'resumed after round 1' said.txt || fail "the checkpoint of $1 was passed over"
        "$nashnet" verify ring.edges found.txt --game "$game"
    done
)

if [ "${1:-}" = store ]; then
    store "$2" "$3"
    exit
fi

link_workspace
for folder in .ci/released/*/; do
    commit=$(basename "$folder")
    echo "--- The examples and library tests of $commit build"
    add_package "$commit"
    in_workspace build --bin nashnet --example "released-$commit-*" --test "released-$commit-*"
    echo "--- What $commit stored opens"
    open_stored "$commit"
    echo "--- The library tests of $commit pass"
    run_tests "$commit"
done
