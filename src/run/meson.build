sources += files('auralize.c', 'player.c', 'response.c')
sources += files('check.c', 'fields.c', 'ir.c', 'job.c', 'runtime.c', 'simulation.c', 'solution.c', 'sweep.c', 'transient.c')
sources += files('inspect/describe.c', 'inspect/sheet.c', 'inspect/template.c')
