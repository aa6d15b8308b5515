/* From a case file to results. These calls suit one thread at a time, and are collective under MPI. */
#ifndef THINAIR_SIMULATION_H
#define THINAIR_SIMULATION_H

#include "thinair/case.h"
#include "thinair/result.h"

#ifdef __cplusplus
extern "C" {
#endif

/* PETSc and MPI. A process has one runtime at a time. */
typedef struct ta_runtime ta_runtime;

/* Starts PETSc, with these options, unless the host program has. */
TA_API ta_status ta_runtime_create(int petsc_option_count, char *const *petsc_options, ta_runtime **out, ta_error *err);
/* The same for a process that solves cases of its own, even under MPI: no call is then collective. */
TA_API ta_status ta_runtime_create_alone(int petsc_option_count, char *const *petsc_options, ta_runtime **out,
                                         ta_error *err);
/* This process's number, from 0. */
TA_API int ta_runtime_rank(const ta_runtime *runtime);
/* Ends a job on all processes: if any has failed, every one gets the status and the error of the first that did.
 * Where the others are stuck waiting for a failed process, that one alone gets *stranded = true after some seconds;
 * it should then report its error and call ta_runtime_abort. */
TA_API ta_status ta_runtime_agree(ta_runtime *runtime, ta_status status, bool *stranded, ta_error *err);
/* Ends all processes. */
TA_API void ta_runtime_abort(ta_runtime *runtime, int exit_code);
/* Stops PETSc and MPI if the runtime started them, once its simulations are freed too. MPI cannot start again. */
TA_API void ta_runtime_free(ta_runtime **runtime);

typedef enum ta_engine { TA_ENGINE_AUTO, TA_ENGINE_REDUCED, TA_ENGINE_FULL } ta_engine;

typedef struct ta_simulation_options {
    ta_engine engine;
    int thread_count;      /* 0: every core, or one under MPI. */
    double sample_rate_hz; /* If not 0, replaces the case's. */
    double duration_s;     /* Likewise. */
    bool allow_shell;      /* Let a .geo file run shell commands. */
    int basis_limit;       /* The most vectors that the reduced engine may take; 0 to let it judge. */
} ta_simulation_options;

/* A device, ready to be solved. It keeps what it has computed, so later calls are cheaper than the first. */
typedef struct ta_simulation ta_simulation;

/* Reads and checks a case file and its mesh, or a model that ta_simulation_save wrote. Copies the monitor. */
TA_API ta_status ta_simulation_open(ta_runtime *runtime, const char *path, const ta_simulation_options *options,
                                    const ta_monitor *monitor, ta_simulation **out, ta_error *err);
/* The same for a case in memory, or one with some values changed. Keeps no pointer to the source. */
TA_API ta_status ta_simulation_create(ta_runtime *runtime, const ta_case_source *source,
                                      const ta_simulation_options *options, const ta_monitor *monitor,
                                      ta_simulation **out, ta_error *err);
/* Has later results hold further outputs, named SOURCE/RECEIVER: for a unit input of one source, with the others at 0.
 */
TA_API void ta_simulation_set_each_source(ta_simulation *simulation, bool wanted);
/* Has later impulse responses find what taking material from the walls does to a receiver: to its level at this
 * frequency, and to its nearest resonance. ta_result_write adds that to the report and the field files. receiver may be
 * NULL for the first, and a frequency of 0 ends this. */
TA_API void ta_simulation_set_sensitivity(ta_simulation *simulation, double frequency_hz, const char *receiver);
/* Has the reports of `ir` and `run` show the pressure moving through the device. Call it before the first job. */
TA_API void ta_simulation_set_motion(ta_simulation *simulation, bool wanted);
TA_API void ta_simulation_free(ta_simulation **simulation);

/* Where to keep the pressure on the whole mesh. */
typedef struct ta_fields {
    int frequency_count;
    const double *frequencies_hz;
    int time_count;
    const double *times_s;
} ta_fields;

typedef struct ta_ir_options {
    bool physical; /* Leave the samples unscaled. */
    bool check;    /* Add frequency-domain solves at about eight frequencies. */
    bool lossless; /* Add the spectrum without wall losses. */
    bool refine;   /* Repeat on a finer mesh, and report the mesh's error. */
    ta_fields fields;
} ta_ir_options;

/* Steps an impulse through the device. */
TA_API ta_status ta_simulation_ir(ta_simulation *simulation, const ta_ir_options *options, ta_result **out,
                                  ta_error *err);

typedef enum ta_equation {
    TA_EQUATION_PAPER, /* Berggren, Bernland and Noreland's wall condition. */
    TA_EQUATION_MODEL  /* The case's own loss model. */
} ta_equation;

typedef struct ta_sweep_options {
    ta_equation equation;
    ta_fields fields; /* Frequencies only. */
} ta_sweep_options;

/* Solves the whole mesh at each of the case's frequencies, with the exact kernel. */
TA_API ta_status ta_simulation_sweep(ta_simulation *simulation, const ta_sweep_options *options, ta_result **out,
                                     ta_error *err);

/* Compares the impulse response with frequency-domain solves; ta_result_error gives the largest difference. */
TA_API ta_status ta_simulation_check(ta_simulation *simulation, ta_result **out, ta_error *err);

typedef struct ta_run_options {
    const char *signal; /* An audio file, "step", "burst:HZ:CYCLES", "burst:HZ:CYCLES:hann" or "chirp:HZ:HZ:SECONDS". */
    double amplitude;   /* Multiplies the signal, in the source's unit. 0 stands for 1. */
    ta_fields fields;
} ta_run_options;

/* Steps a signal through the device. The samples are in physical units, from the signal's first sample on. */
TA_API ta_status ta_simulation_run(ta_simulation *simulation, const ta_run_options *options, ta_result **out,
                                   ta_error *err);
/* The same with these samples in place of the options' signal. A rate of 0 stands for the case's. */
TA_API ta_status ta_simulation_run_samples(ta_simulation *simulation, const double *samples, size_t sample_count,
                                           double sample_rate_hz, const ta_run_options *options, ta_result **out,
                                           ta_error *err);

/* Stores the reduced model, which ta_simulation_open takes in place of the case. */
TA_API ta_status ta_simulation_save(ta_simulation *simulation, const char *path, ta_error *err);

#ifdef __cplusplus
}
#endif

#endif
