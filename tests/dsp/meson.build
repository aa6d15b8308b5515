programs += {'fft': files('test_fft.c')}
programs += {'player': files('test_player.c')}
programs += {'resonance': files('test_resonance.c')}
