# What constaudit needs, from conda-forge. scripts/run makes this environment on any system but Debian 12, whose
# packages are in scripts/packages.txt.
name: constaudit
channels:
  - conda-forge
  - nodefaults
dependencies:
  # To build and run.
  - c-compiler
  - cxx-compiler
  - cmake >=3.25
  - ninja
  - pkg-config
  - cairo
  - cli11 >=2.6
  - eigen >=5
  - fmt >=12
  - font-ttf-dejavu
  - gmp
  - libarchive * lgpl*  # the other build links LZO, which is under the GPL
  - libboost-headers
  - libcurl
  - libdeflate
  - libflint >=3
  - libiconv
  - libsqlite
  - libxml2-devel
  - mpfi
  - mpfr
  - nlohmann_json
  - openblas
  - openssl
  - pango
  - poppler
  - pugixml
  - spdlog >=1.15
  - sqlitecpp
  - yaml
  # Pango's and cairo's pkg-config files ask for these.
  - expat
  - glib
  - zlib
  # For the Python package.
  - numpy
  - pip
  - pybind11
  - python >=3.11
  - scikit-build-core
  # For scripts/test.
  - catch2 >=3
  - gsl
  - iminuit
  - jsonschema
  - lmfit
  - njoy2016
  - openpyxl
  - pandas
  - pytest
  - pyyaml
  - selenium
  - sqlite >=3.37
  - uncertainties
