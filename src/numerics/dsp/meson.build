libraries += [dependency('fftw3'), dependency('soxr')]
sources += files(
  'band.c',
  'convolver.c',
  'fft.c',
  'live_filter.c',
  'resonance.c',
  'synthesis.c',
  'taps.c',
  'tone.c',
  'warp.c',
)
