foreach name : [
  'assemblies',
  'boundaries',
  'cells',
  'dirty_parts',
  'formats',
  'readers',
  'mesher',
  'openings',
  'parts_solved',
  'shapes_solved',
  'surfaces',
  'three_mf',
]
  programs += {'shape-' + name: files('test_' + name + '.c')}
endforeach
