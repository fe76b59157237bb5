# shellcheck shell=bash disable=SC2154 # common.sh sets root and build_folder
# Installs what is needed: Debian's packages on Debian 12, and conda-forge's elsewhere.

# usual_packages OS_RELEASE_FILE: says which of the two such a system gets.
usual_packages() {
  if grep -qsx 'ID=debian' "$1" && grep -qsx 'VERSION_ID="12"' "$1"; then echo apt; else echo conda; fi
}

# install_packages LIST...: installs what is missing. With apt, that is the packages in scripts/LIST.txt.
install_packages() {
  case $packages in
  apt) install_with_apt "$@" ;;
  conda) install_with_conda ;;
  none) ;;
  *)
    echo "CONSTAUDIT_PACKAGES is '$packages', and must be apt, conda or none." >&2
    return 2
    ;;
  esac
}

install_with_apt() {
  local list package missing=() installed
  installed=$'\n'$(dpkg-query -W -f '${db:Status-Status} ${Package}\n')$'\n'
  for list in "$@"; do
    while read -r package; do
      [[ $package == \#* || $installed == *$'\n'"installed $package"$'\n'* ]] || missing+=("$package")
    done <"$root/scripts/$list.txt"
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || sudo --validate
  quietly "Updating apt's lists..." apt_in_turn update
  quietly "Installing ${#missing[@]} Debian packages (the log is $shown_log)..." \
    apt_in_turn install -y --no-install-recommends "${missing[@]}"
}

# apt_in_turn ARGUMENT...: runs apt-get once no other program holds its locks, as one often does on a machine that
# has just started. apt's own DPkg::Lock::Timeout would not do, since it does not wait for the lists or the archives.
apt_in_turn() {
  local give_up=$((SECONDS + 1800)) as_root=() said=$log.apt notice="Waiting for another program to finish with apt..."
  ((EUID == 0)) || as_root=(sudo)
  until "${as_root[@]}" env LC_ALL=C DEBIAN_FRONTEND=noninteractive apt-get -q "$@" 2>&1 | tee "$said"; do
    grep -q '^E: Could not get lock' "$said" && ((SECONDS < give_up)) || return 1
    printf '%s' "${notice:+$notice }" >&3
    notice=
    sleep 2
  done
}

# Makes the environment of environment.yml inside the build folder, and lets CMake find it.
install_with_conda() {
  local prefix=$build_folder/conda tool
  if ! cmp -s "$root/environment.yml" "$prefix/environment.yml"; then
    tool=$(find_conda) || {
      say_what_to_install
      return 2
    }
    # What was compiled against the old libraries is of no use, though their files may seem no newer.
    rm -rf "$prefix" "$build_folder/CMakeCache.txt" "$build_folder/CMakeFiles" "$build_folder/tests"
    quietly "Installing conda-forge's packages with ${tool##*/} (the log is $shown_log)..." \
      env CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true "$tool" env create --prefix "$prefix" --file "$root/environment.yml"
    cp "$root/environment.yml" "$prefix/environment.yml"
  fi
  export PATH=$prefix/bin:$PATH CMAKE_PREFIX_PATH=$prefix
  # By these long names CMake also finds the environment's ar and objdump, which the system may lack.
  for tool in "$prefix"/bin/*-conda-linux-*-cc; do
    if [[ -x $tool ]]; then export CC=$tool CXX=${tool%cc}c++; fi
  done
  cmake_options+=("-DCONSTAUDIT_PDFTOTEXT=$prefix/bin/pdftotext") # so that the program needs no activation
}

# The installers make these shell functions, which a script does not see, and set the two variables.
find_conda() {
  local tool
  for tool in micromamba mamba "${MAMBA_EXE:-}" conda "${CONDA_EXE:-}"; do
    if type -P "$tool"; then return; fi
  done
  return 1
}

say_what_to_install() {
  cat >&2 <<'END'
Except on Debian 12, constaudit takes its compiler and libraries from conda-forge, and none of micromamba, mamba
and conda was found. Do one of these, and run this command again:
  - Install micromamba, which is one file and needs no root: https://mamba.readthedocs.io
  - On Ubuntu or another relative of Debian, set CONSTAUDIT_PACKAGES=apt to try the system's own packages.
  - Install what scripts/packages.txt lists in your own way, and set CONSTAUDIT_PACKAGES=none.
END
}
