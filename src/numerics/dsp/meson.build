libraries += [dependency('fftw3'), dependency('soxr')]
sources += files(
  'band.c',
  'convolver.c',
  'fft.c',
  'resonance.c',
  'synthesis.c',
  'taps.c',
  'warp.c',
)
