foreach name : [
  'boundaries',
  'circuits',
  'devices',
  'media',
  'narrow',
  'physics',
]
  programs += {'physics-' + name: files('test_' + name + '.c')}
endforeach
