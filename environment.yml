# What thinair needs to build, to run its tests and to be used from Python, from conda-forge alone:
#
#     micromamba create -f environment.yml && micromamba activate thinair
name: thinair
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - meson
  - ninja
  - pkg-config
  - petsc >=3.26 real*
  - openmpi
  - mumps-mpi
  - suitesparse
  - metis
  - arpack=*=nompi*
  - openblas
  - liblapacke
  - gmsh
  - occt=*=novtk*  # Gmsh's CAD kernel, without a viewer that would double the download
  - cgal-cpp
  - libzip
  - expat
  - fftw
  - libsndfile
  - soxr
  - yaml
  # The tests
  - cmocka
  - sox
  # The Python package
  - python
  - pip
  - meson-python
  - numpy
  - scipy
  - matplotlib-base
  - python-gmsh
