foreach name : [
  'boundaries',
  'circuits',
  'devices',
  'media',
  'narrow',
  'noise',
  'physics',
  'sheets',
  'temperature',
]
  programs += {'physics-' + name: files('test_' + name + '.c')}
endforeach
