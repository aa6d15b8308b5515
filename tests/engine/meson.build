foreach name : [
  'basis',
  'engines',
  'samples',
  'slices',
  'stability',
]
  programs += {'engine-' + name: files('test_' + name + '.c')}
endforeach
