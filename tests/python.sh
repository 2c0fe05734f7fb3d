# Sourced by the test and CI scripts: makes a virtual environment with tests/requirements.txt, and activates it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Absolute, because the scripts change folder.
CDBLS_TOOLS=$(mkdir -p "${CDBLS_TOOLS:=$root/.tools}" && cd "$CDBLS_TOOLS" && pwd)
export CDBLS_TOOLS VIRTUAL_ENV=$CDBLS_TOOLS/python

# make_environment PYTHON FOLDER
make_environment() {
    cmp -s "$root/tests/requirements.txt" "$2/installed.txt" && return
    "$1" -m venv "$2"
    "$2/bin/pip" install --quiet --disable-pip-version-check -r "$root/tests/requirements.txt"
    cp "$root/tests/requirements.txt" "$2/installed.txt"
}

make_environment python3 "$VIRTUAL_ENV"
export PATH=$VIRTUAL_ENV/bin:$PATH CDBLS_PYTHON=$VIRTUAL_ENV/bin/python
