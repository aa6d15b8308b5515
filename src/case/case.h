/* A case file, checked, and in SI units. */
#ifndef TA_CASE_CASE_H
#define TA_CASE_CASE_H

#include "base/air.h"
#include "base/filter.h"
#include "base/log.h"
#include "case/circuit/circuit.h"
#include "case/goal.h"
#include "case/playing.h"
#include "case/sheet.h"
#include "case/table_cell.h"
#include "case/weather.h"
#include "numerics/fit/porous.h"
#include "thinair/case.h"

enum {
    TA_MAX_RECEIVERS = 1000,
    TA_MAX_MESH_FILES = 16,
    TA_MAX_SOURCES = 32,
    TA_MAX_BACKPLATES = 32,
    TA_LONGEST_DELAY_S = 10
};

typedef enum ta_losses { TA_LOSSES_NARROW, TA_LOSSES_BOUNDARY_LAYER, TA_LOSSES_NONE } ta_losses;

/* What holds for a device whether it comes from a case or from a saved model. */
typedef struct ta_settings {
    double low_hz, high_hz;
    double sample_rate_hz;
    double duration_s; /* 0 for auto. */
    double tolerance;
    int frequency_count;
    double *frequencies_hz; /* The rows of the CSV files, inside the band. */
    ta_losses losses;
    ta_air air;
    int sector; /* The mesh is one of this many equal parts. */
} ta_settings;

/* Where the air is, given a file's shape. */
typedef struct ta_fill {
    enum { TA_FILL_INSIDE, TA_FILL_CAVITY, TA_FILL_OUTSIDE } kind;
    bool is_given;     /* The case says so. */
    double point_m[3]; /* In the cavity; or on the rigid plane that bounds the open air. */
    int axis, side;    /* The open air lies above (1) or below (-1) that plane, along this axis; 0 leaves it open. */
} ta_fill;

typedef struct ta_mesh_file {
    const char *path;
    int line;
    ta_fill fill;
    const char *object; /* The one to take from a print plate, by number or name; NULL for all. */
    bool is_curved;     /* The flat facets of a first-order mesh stand for smooth walls. */
} ta_mesh_file;

/* A physical group, and its share of its boundary's motion. */
typedef struct ta_share {
    const char *group;
    double share;
} ta_share;

/* A choice of the mesh's faces. */
typedef struct ta_selector {
    enum { TA_BY_GROUP, TA_BY_NUMBER, TA_BY_PLANE, TA_BY_BOX, TA_BY_GROUPS, TA_BY_OPENING, TA_BY_POINT } by;
    const char *name;     /* A physical group's name or number; otherwise the label that the case gives the choice. */
    int line;             /* In the case file. */
    int number_count;     /* Gmsh's elementary faces, or curves in an axisymmetric mesh. */
    int *numbers, *files; /* And which of the meshes has each. */
    int axis;             /* The plane where this coordinate equals position_m. */
    double position_m;
    double box_m[2][3]; /* The least and the greatest corner. */
    int group_count;
    ta_share *groups;
    int opening;               /* Its number; or 0 for the one nearest to point_m. */
    const char *opening_group; /* The name that the mesh is to give its cap. */
    double point_m[3];         /* Also where a monopole stands, which has no faces. */
} ta_selector;

typedef enum ta_boundary_kind {
    TA_WALL,
    TA_LOSSLESS,
    TA_SYMMETRY,
    TA_ANECHOIC,
    TA_RELEASE,
    TA_PISTON,
    TA_PORT,
    TA_UNFLANGED,
    TA_FLANGED,
    TA_EXTERIOR,
    TA_IMPEDANCE,
    TA_SCREEN,
    TA_DRIVER,
    TA_DIAPHRAGM,
    TA_TERMINAL,
    TA_IEC711,
    TA_MONOPOLE,
    TA_SHEET,
    TA_DRIVEN_SHEET, /* With a pressure on its outer side. */
    TA_BOUNDARY_KINDS
} ta_boundary_kind;

/* Thiele-Small parameters, of the whole device. */
typedef struct ta_motor {
    double Re_ohm, Le_h, Bl_t_m, Mmd_kg, Cms_m_per_n, Rms_n_s_per_m;
    double back_volume_m3; /* 0 for none. */
    double Sd_m2;          /* The data sheet's area, or 0. The mesh's area is the one that moves. */
    ta_motor_curves curves;
} ta_motor;

typedef struct ta_boundary {
    ta_selector faces;
    ta_boundary_kind kind;
    double direction[3];          /* A body: a unit vector, or 0 to move along the normal into the air. */
    double resistance_pa_s_per_m; /* Screen: for each square metre; or else for its whole face. */
    double resistance_pa_s_per_m3;
    const ta_filter *admittance; /* Impedance: 1 / z(s), positive real, in m/(Pa s). */
    ta_motor motor;              /* Driver, diaphragm. */
    double gain, delay_s;        /* Source: what becomes of the one signal on its way there. */
    bool is_in_circuit;          /* A terminal; or a driver, which then has no signal of its own. */
    int nodes[2];
    bool is_cgs;                /* Terminal. */
    const ta_sheet_spec *sheet; /* A sheet, or a driver that flexes; otherwise NULL. */
    const ta_blower *blower;    /* A piston that is a reed, lips or a flue; or NULL. */
    double jet;                 /* A screen or an open end: K of the drop K rho v |v| / 2. */
} ta_boundary;

static inline bool ta_boundary_is_flue(const ta_boundary *b) { return b->blower && b->blower->kind == TA_FLUE; }

typedef enum ta_receiver_kind {
    TA_RECEIVE_SURFACE,
    TA_RECEIVE_POINT,
    TA_RECEIVE_IMPEDANCE,
    TA_RECEIVE_REFLECTION,   /* Names the port. */
    TA_RECEIVE_ELECTRICAL,   /* Names a driver, or a source of the circuit. */
    TA_RECEIVE_FAR,          /* Needs an open end or an exterior boundary. */
    TA_RECEIVE_DISPLACEMENT, /* Names a piston, a driver or a diaphragm. */
    TA_RECEIVE_TRANSMISSION, /* Names an anechoic face or a port. */
    TA_RECEIVE_POLAR,        /* Far points on two arcs. As a plain receiver, it is the one on their axis. */
    TA_RECEIVE_VOLTAGE,      /* Between two nodes of the circuit; or names a sheet with an electrode. */
    TA_RECEIVE_MICROPHONE,   /* Names an ear simulator. */
    TA_RECEIVE_VELOCITY,     /* Names a boundary that air passes through, or that moves. */
    TA_RECEIVER_KINDS
} ta_receiver_kind;

/* The horizontal and the vertical arc of a polar receiver. A direction is a unit vector, or 0 for the default. */
typedef struct ta_arcs {
    double distance_m, step_deg;
    double axis[3], up[3];
} ta_arcs;

static inline bool ta_receiver_is_pressure(ta_receiver_kind kind) {
    return kind == TA_RECEIVE_SURFACE || kind == TA_RECEIVE_POINT || kind == TA_RECEIVE_FAR ||
           kind == TA_RECEIVE_POLAR || kind == TA_RECEIVE_MICROPHONE;
}

/* What was measured at a receiver. */
typedef struct ta_measurement {
    const char *name; /* Of its file. */
    int count;
    double *hz; /* Rising. */
    double complex *values;
    bool has_phase;
    bool is_spl;     /* The values are pressures over 20 uPa, as in an FRD file. Otherwise they are in SI units. */
    double align_hz; /* Where it is to be given the result's level; or 0. */
    double low_hz, high_hz; /* It is compared between these. */
} ta_measurement;

typedef struct ta_receiver {
    const char *name;
    int line;
    ta_receiver_kind kind;
    ta_selector faces;  /* Surface, impedance, reflection, electrical. */
    double point_m[3];  /* Point, far; for a polar, the centre of its arcs. */
    int boundary;       /* Which of the case's boundaries it names, or -1. */
    int nodes[2], part; /* In the circuit: of a voltage; and the source whose load it reads, or -1. */
    bool has_noise;
    ta_arcs arcs;
    const ta_measurement *measured; /* May be NULL. */
} ta_receiver;

/* A volume group that is filled with something other than plain air. */
typedef struct ta_region {
    const char *name;
    int line;
    bool is_porous;
    ta_porous porous;
    double loss_factor; /* If it is not porous. */
    bool has_temperature;
    double celsius;
} ta_region;

typedef struct ta_parameter {
    const char *name;
    int line;
    double value;
} ta_parameter;

typedef struct ta_case {
    const char *path;
    const char *mesh_path; /* The first of the meshes; NULL for a bore. Paths are ready to open. */
    int mesh_count;
    ta_mesh_file *meshes;
    const char *bore_path, *holes_path, *fingerings_path, *note;
    int cell_count, goal_count;
    ta_table_cell *cells;
    ta_goal *goals;
    const char *unit;
    double unit_m;
    bool trusts_unit;  /* Even if the device comes out very small or very large. */
    bool axisymmetric; /* A bore chooses for itself. */
    int parameter_count;
    ta_parameter *parameters;
    ta_settings settings;
    ta_circuit *circuit; /* May be NULL. */
    int boundary_count;
    ta_boundary *boundaries;
    int source;               /* The first of them that can drive the air. */
    ta_absorption absorption; /* All 0 unless the case asks for it. */
    ta_weather weather;
    double temperature_k;
    double slip_length_m; /* 0 unless the case asks for slip. */
    int backplate_count;
    ta_selector backplates[TA_MAX_BACKPLATES];
    int region_count;
    ta_region *regions;
    int receiver_count;
    ta_receiver *receivers;
    int input_count;
    const char **input_paths; /* Every file that the case names, and the case itself. */
} ta_case;

struct ta_node;

ta_status ta_case_read(ta_pool *pool, const char *path, ta_log *log, ta_case *out, ta_error *err);
ta_status ta_case_read_source(ta_pool *pool, const ta_case_source *source, ta_log *log, ta_case *out, ta_error *err);

/* The unit of a bare number at one of the source's keys; "" if it has none, or if only a script knows it. */
ta_status ta_case_unit_of(ta_pool *pool, const ta_case_source *source, const char *key, const char **unit,
                          ta_error *err);

/* Checks a caller's source, and copies it into one of today's size, whose path is not NULL. */
ta_status ta_case_source_accept(const ta_case_source *given, ta_case_source *out, ta_error *err);
/* The source's tree, with its changes made. */
ta_status ta_case_source_tree(ta_pool *pool, const ta_case_source *source, struct ta_node **root, ta_error *err);
/* The source's text: its own, or that of its file. */
ta_status ta_case_source_text(ta_pool *pool, const ta_case_source *source, const char **text, ta_error *err);

/* If the name has the form FILE:rest, and FILE is how the path ends, returns rest. Otherwise returns NULL. */
const char *ta_name_in_file(const char *name, const char *path);

/* Whether thinair adds open air, and an exterior boundary, round one of the meshes. */
bool ta_case_fills_outside(const ta_case *spec);

/* Replaces the sample rate and the duration, each unless it is 0, and checks them as a case file's are checked. */
ta_status ta_settings_override(ta_settings *settings, double sample_rate_hz, double duration_s, ta_error *err);

/* The words that a case file uses. */
const char *ta_boundary_kind_name(ta_boundary_kind kind);
const char *ta_receiver_kind_name(ta_receiver_kind kind);
const char *ta_losses_name(ta_losses losses);

/* Whether a signal can drive the boundary: its own, or the circuit's. */
static inline bool ta_boundary_is_source(ta_boundary_kind kind) {
    return kind == TA_PISTON || kind == TA_PORT || kind == TA_DRIVER || kind == TA_TERMINAL ||
           kind == TA_DRIVEN_SHEET || kind == TA_MONOPOLE;
}

static inline bool ta_boundary_has_signal(const ta_boundary *boundary) {
    return ta_boundary_is_source(boundary->kind) && !boundary->is_in_circuit;
}

/* Whether the air's duct goes on behind the face, outside the mesh. */
static inline bool ta_boundary_is_duct_end(ta_boundary_kind kind) {
    return kind == TA_PORT || kind == TA_ANECHOIC || kind == TA_TERMINAL || kind == TA_IEC711;
}

/* Whether its faces are those of a solid that moves. */
static inline bool ta_boundary_is_body(ta_boundary_kind kind) {
    return kind == TA_PISTON || kind == TA_DRIVER || kind == TA_DIAPHRAGM || kind == TA_SHEET ||
           kind == TA_DRIVEN_SHEET;
}

/* Whether air sticks to the boundary and exchanges heat with it. */
static inline bool ta_boundary_is_lossy(ta_boundary_kind kind) { return kind == TA_WALL || ta_boundary_is_body(kind); }

#endif
