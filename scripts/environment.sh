# Sourced by scripts one folder below the root. Set PYTHON to choose the interpreter.
root=$(cd "$(dirname "$0")/.." && pwd)
venv="$root/.venv"

# Installs the project with an extra, unless that was done for this pyproject.toml already.
install_extra() {
    cmp -s "$root/pyproject.toml" "$venv/installed-$1" && return
    echo "Installing into $venv ..." >&2
    [ -x "$venv/bin/pip" ] || "${PYTHON:-python3}" -m venv "$venv"
    "$venv/bin/python" -m pip install --quiet --editable "$root[$1]" >&2
    cp "$root/pyproject.toml" "$venv/installed-$1"
}
