# shellcheck shell=bash
# Shared by the scripts. All that they say goes to stderr, which leaves stdout to the program.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# install_packages LIST...: installs what is missing of the packages in scripts/LIST.txt.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed; see scripts/packages.txt for what is needed." >&2
    return
  fi
  local list package missing=() as_root=() installed
  installed=$'\n'$(dpkg-query -W -f '${db:Status-Status} ${Package}\n')$'\n'
  for list in "$@"; do
    while read -r package; do
      [[ $package == \#* || $installed == *$'\n'"installed $package"$'\n'* ]] || missing+=("$package")
    done <"$root/scripts/$list.txt"
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing these Debian packages: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2 </dev/null
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# configure [CMAKE_OPTION...]: sets up build/, unless it is already and there are no options.
configure() {
  local generator=(-G Ninja)
  if [[ -f $root/build/CMakeCache.txt ]]; then
    (($# > 0)) || [[ ! -f $root/build/build.ninja ]] || return 0
    generator=()
  fi
  cmake -S "$root" -B "$root/build" "${generator[@]}" --log-level=WARNING "$@" >&2
}

# build TARGET...
build() {
  cmake --build "$root/build" --parallel "$(nproc)" --target "$@" >&2
}
