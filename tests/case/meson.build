foreach name : [
  'bore',
  'case',
  'changes',
  'netlist',
  'text',
  'units',
]
  programs += {'case-' + name: files('test_' + name + '.c')}
endforeach
