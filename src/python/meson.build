# The wheel holds its own copies of the library and the mesher, beside the package's files.
python.install_sources(
  files(
    'thinair/__init__.py',
    'thinair/audio.py',
    'thinair/calls.py',
    'thinair/cases.py',
    'thinair/library.py',
    'thinair/playing.py',
    'thinair/plots.py',
    'thinair/py.typed',
    'thinair/result.py',
    'thinair/simulation.py',
    'thinair/sound.py',
    'thinair/studies.py',
    'thinair/tuning.py',
  ),
  subdir: 'thinair',
)
shared_module('thinair', kwargs: library_settings, install_dir: package_folder)
