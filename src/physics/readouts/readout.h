/* From the spectra of a model's probes to those of its receivers. */
#ifndef TA_MODEL_READOUT_H
#define TA_MODEL_READOUT_H

#include "case/case.h"
#include "physics/readouts/contacts.h"

/* One source of the sound at a far point; or one of the higher modes that carry power out of a duct. */
typedef struct ta_radiator {
    enum { TA_FROM_SPHERE, TA_FROM_FLANGED, TA_FROM_UNFLANGED, TA_FROM_DUCT_MODE, TA_FROM_WINDOW } kind;
    int probe;                   /* A flue's window radiates the velocity of its face instead. */
    double radius_m, distance_m; /* From the centre of the sphere or the opening. */
    int degree;                  /* Of the spherical wave. */
    double area_m2, cosine;      /* Of an opening, and of the angle from its axis. */
    bool baffled;                /* The opening radiates into half space. */
    double weight;               /* Multiplies the probe. */
    double cut_on_hz;            /* Of a mode. */
} ta_radiator;

/* What a source's signal is. A wave is the incoming pressure at a port. */
typedef enum ta_input_kind {
    TA_INPUT_VELOCITY,
    TA_INPUT_WAVE,
    TA_INPUT_VOLTAGE,
    TA_INPUT_CURRENT,
    TA_INPUT_PRESSURE,
    TA_INPUT_FLOW,
    TA_INPUT_KINDS
} ta_input_kind;

/* A source: a boundary with a signal of its own, or a part of the circuit. */
typedef struct ta_input {
    const char *name;
    ta_input_kind kind;
    double gain, delay_s;
    int probe;                 /* The air's force on its faces, or -1 if it has none. */
    double area_m2, moving_m2; /* The mesh's flow for a unit velocity of those; and the same, whatever its sign. */
    int velocity;              /* The network's output that is their velocity; -1 for a piston, or if none is needed. */
    double extra_impedance;    /* The share by which rho c at its faces exceeds that of the case's own air. */
} ta_input;

typedef struct ta_readout {
    const char *name;
    ta_receiver_kind kind;
    int probe;
    int input;           /* The source that it names, or -1. */
    int output, divisor; /* The network's outputs that it reads, or -1. A body without one moves with its input. */
    int source;          /* The one that alone has a unit input; or -1 for all of them, with their gains and delays. */
    double area_m2; /* Of a transmission, in the case's own air; or the flow for a unit velocity, in an impedance. */
    bool has_noise;
    int radiator_count;
    ta_radiator *radiators;
} ta_readout;

/* The far points of a polar receiver: its horizontal arc, and then its vertical one. */
typedef struct ta_polar_readout {
    int receiver, angle_count;
    double *angles_deg;
    ta_readout *points;
} ta_polar_readout;

/* What results say of a sheet. */
typedef struct ta_sheet_readout {
    const char *name;
    int mode_count;
    double *modes_hz; /* In vacuum. */
    int first_shape;
    double capacitance_f, closure; /* With an electrode; and the share of its gap that the bias closes. */
    double limit_m;                /* It is no longer linear if any point moves this far. */
} ta_sheet_readout;

typedef struct ta_readouts {
    ta_air air;
    double temperature_k;
    int sector;
    int source_count;
    ta_input *inputs;
    int output_count, probe_count;
    int common_count; /* The probes past these serve polars alone. */
    /* The case's receivers come first, and then each of them for each source alone. The first `count` are in use. */
    int count, receiver_count, all_count;
    ta_readout *items;
    int sheet_count;
    ta_sheet_readout *sheets;
    int polar_count;
    ta_polar_readout *polars;
    ta_contacts contacts;
    int watched_count; /* Past all_count come the ports of those, which must settle as receivers do. */
} ta_readouts;

/* The sources that the case's signal reaches. */
static inline int ta_readouts_signal_count(const ta_readouts *all) { return all->source_count - all->contacts.count; }

static inline size_t ta_readouts_response_count(const ta_readouts *all) {
    return ((size_t)all->output_count + all->probe_count) * all->source_count;
}

/* The same without those that serve polars alone. */
static inline size_t ta_readouts_common_count(const ta_readouts *all) {
    return ((size_t)all->output_count + all->common_count) * all->source_count;
}

/* Whether it has the input or the outputs that its kind reads. */
bool ta_readout_is_whole(const ta_readout *readout);

/* Appends, to the case's receivers, those for each source alone that mean something. */
ta_status ta_readouts_add_each_source(ta_pool *pool, ta_readouts *all, ta_error *err);

/* What the source gets of the readout's unit input. */
double complex ta_source_share(const ta_readouts *all, int only_source, int source, double frequency_hz);

/* The value at a frequency above 0. `probes` has each source's own response to `signal`, in the order of
 * ta_model_response_count. */
double complex ta_readout_value(const ta_readouts *all, const ta_readout *readout, double frequency_hz,
                                const double complex *probes, double complex signal);

static inline double complex ta_readout_at(const ta_readouts *all, int index, double frequency_hz,
                                           const double complex *probes, double complex signal) {
    return ta_readout_value(all, &all->items[index], frequency_hz, probes, signal);
}

/* Fills in what a receiver makes of each output and each probe. For an impedance of this value, those of the pressure
 * or the voltage less the value times the flow, which is what would be left if no flow were let through. */
void ta_readout_weights(const ta_readouts *all, int index, double frequency_hz, double complex value,
                        double complex *weights);

bool ta_readouts_have_noise(const ta_readouts *all);

/* The unit of what those weights give. */
const char *ta_noise_unit(const ta_readouts *all, int index);

/* A ratio of two responses has a spectrum, but no samples. */
bool ta_readout_is_ratio(const ta_readouts *all, int index);

/* Errors are measured against a receiver's value; or, where that is small, against 1 % of its peak. */
double ta_readout_floor(const ta_readouts *all, int index, double peak);

/* The least that a receiver's errors need be measured against at one frequency: a hundredth of what the sources give it
 * one by one, which may cancel; and for a pressure, a millionth of the pressure on the sources. */
double ta_readout_noise(const ta_readouts *all, int index, double frequency_hz, const double complex *probes);

/* The stricter measure by which the engines stop, at rising frequencies: it takes 1 % of the peaks nearby, so that a
 * response far below its highest is still right. Overwrites the receiver's magnitudes with what to divide errors by. */
void ta_readout_scales(const ta_readouts *all, int index, size_t count, const double *frequencies_hz,
                       double *magnitudes);

/* The longest time that sound takes from the mesh to a far receiver, with the longest of the sources' delays. */
double ta_readouts_latency_s(const ta_readouts *all);

/* "m/s", "Pa", "V" or "A", or "input" for sources of several kinds; and the receiver's unit, for a unit input or not.
 */
const char *ta_source_unit(const ta_readouts *all, int only_source);
const char *ta_readout_unit(const ta_readouts *all, int index, bool per_input);

#endif
