programs += {'boundary-fit': files('test_boundary.c')}
