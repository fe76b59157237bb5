# shellcheck shell=bash
# Shared by the scripts. All that they say goes to stderr, which leaves stdout to the program.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"

usual=$(usual_packages /etc/os-release)
packages=${CONSTAUDIT_PACKAGES:-$usual}
# Where both can be had, each has a folder of its own.
if [[ $usual == apt && $packages == conda ]]; then build_folder=$root/build-conda; else build_folder=$root/build; fi
log=$build_folder/setup.log
shown_log=${log#"$root/"}
cmake_options=(-S "$root" -B "$build_folder")
cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)

# quietly WHAT COMMAND...: runs COMMAND with its output in the log, and shows one line of progress. If it
# fails, shows the end of the log. COMMAND may add to that line through descriptor 3.
quietly() {
  local what=$1 line status
  shift
  mkdir -p "$build_folder"
  printf '%s ' "$what" >&2
  {
    status=0
    "$@" </dev/null 3>&2 2>&1 || status=$?
    echo "$status" >"$log.status"
  } | tee -a "$log" | while IFS= read -r line; do
    if [[ -t 2 && $line =~ ^\[[0-9]+/[0-9]+\] ]]; then printf '\r%s %s ' "$what" "${BASH_REMATCH[0]}" >&2; fi
  done
  status=$(<"$log.status")
  if ((status == 0)); then
    echo "done." >&2
  else
    printf 'failed. The end of %s:\n' "$log" >&2
    tail -n 40 "$log" >&2
  fi
  return "$status"
}

# configure [CMAKE_OPTION...]: sets up the build folder, unless it is already and there are no options.
configure() {
  (($# > 0)) || [[ ! -f $build_folder/CMakeCache.txt || ! -f $build_folder/build.ninja ]] || return 0
  quietly "Configuring..." env CMAKE_GENERATOR=Ninja cmake "${cmake_options[@]}" "$@"
}

# build TARGET...
build() {
  quietly "Building (the log is $shown_log)..." cmake --build "$build_folder" --parallel "$cores" --target "$@"
}
