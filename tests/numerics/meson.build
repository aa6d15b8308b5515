foreach name : [
  'boundary_fits',
  'cholesky',
  'fft',
  'fits',
  'resonance',
  'shape_functions',
]
  programs += {'numerics-' + name: files('test_' + name + '.c')}
endforeach
