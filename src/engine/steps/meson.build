sources += files('bank.c', 'impulse.c', 'network_steps.c', 'stepper.c', 'transient.c')
