programs += {'write': files('sample.c', 'test_write.c')}
programs += {'auralize': files('sample.c', 'sound.c', 'test_auralize.c')}
programs += {'signal': files('sound.c', 'test_signal.c')}
programs += {'fields': files('sample.c', 'test_fields.c')}
programs += {'report': files('sample.c', 'test_report.c')}
