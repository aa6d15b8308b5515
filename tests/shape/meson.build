foreach name : [
  'assemblies',
  'boundaries',
  'cells',
  'formats',
  'readers',
  'mesher',
  'shapes_solved',
  'surfaces',
]
  programs += {'shape-' + name: files('test_' + name + '.c')}
endforeach
