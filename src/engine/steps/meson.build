sources += files('bank.c', 'impulse.c', 'stepper.c', 'transient.c')
