foreach name : ['boundaries', 'engines', 'examples', 'kernels', 'narrow', 'physics', 'samples', 'stability']
  programs += {'solver-' + name: files('harness.c', 'test_' + name + '.c')}
endforeach
