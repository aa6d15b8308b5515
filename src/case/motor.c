/* The body of a driver or a diaphragm, from its mechanical constants or from a data sheet's Thiele-Small parameters:
 *
 *     Mms = Mmd + (16/3) rho a^3,  Sd = pi a^2      the air load on both sides of a baffled piston; in free air, half
 * of it omega = 2 pi Fs = 1 / sqrt(Mms Cms),  Vas = rho c^2 Sd^2 Cms Qms = omega Mms / Rms,  Qes = omega Mms Re / Bl^2,
 * 1/Qts = 1/Qms + 1/Qes
 *
 * Data sheets are measured in ordinary air, so rho and c are the default ones, whatever the case's air is. */
#include <math.h>
#include <string.h>

#include "base/files/encoding.h"
#include "case/motor_curves.h"

enum { MMD, CMS, RMS, BACK_VOLUME, SD, MMS, FS, QMS, VAS, AIR_LOAD, RE, LE, BL, QES, QTS, KEYS };

static const double MAX_DISAGREEMENT = 0.1;
static const char *const NAMES[KEYS] = {TA_BODY_KEYS, TA_COIL_KEYS};

/* Past `usual`, a bare number has more likely been copied from a data sheet in the sheet's own unit. */
static const struct {
    ta_range range;
    double usual;
    const char *sheet_unit;
} FIELDS[KEYS] = {
    [MMD] = {{1e-15, 1e3, " kg", false}, 1, "g"},         [CMS] = {{1e-15, 1e6, " m/N", false}, 0.1, "mm/N"},
    [RMS] = {{0, 1e6, " N s/m", false}, INFINITY, ""},    [BACK_VOLUME] = {{1e-15, 1e6, " m^3", false}, 0.9, "litres"},
    [SD] = {{1e-12, 1e4, " m^2", false}, 0.6, "cm^2"},    [MMS] = {{1e-15, 1e3, " kg", false}, 1, "g"},
    [FS] = {{0.1, 1e7, " Hz", false}, INFINITY, ""},      [QMS] = {{1e-3, 1e6, "", false}, INFINITY, ""},
    [VAS] = {{1e-15, 1e6, " m^3", false}, 1.5, "litres"}, [RE] = {{1e-6, 1e9, " ohm", false}, INFINITY, ""},
    [LE] = {{0, 1e3, " H", false}, 0.04, "mH"},           [BL] = {{1e-9, 1e4, " T m", false}, INFINITY, ""},
    [QES] = {{1e-3, 1e6, "", false}, INFINITY, ""},       [QTS] = {{1e-3, 1e6, "", false}, INFINITY, ""},
};

typedef struct sheet {
    const ta_reader *reader;
    const ta_node *owner, *nodes[KEYS];
    const char *kind;
    double given[KEYS]; /* NaN where the case is silent. */
    ta_motor_curves curves;
} sheet;

/* Its value is the share of a baffled piston's air load that the sheet's Mms holds. */
static ta_status read_air_load(sheet *s) {
    static const char *const WORDS[] = {"baffle", "free"};
    int choice = 0;
    if (s->nodes[AIR_LOAD]) TA_TRY(ta_read_choice(s->reader, s->nodes[AIR_LOAD], WORDS, TA_COUNT(WORDS), &choice));
    s->given[AIR_LOAD] = choice ? 0.5 : 1;
    return TA_OK;
}

/* A spring's stiffness at rest takes the place of Cms. */
static void take_stiffness(sheet *s, double Kms_n_per_m) {
    if (fabs(s->given[CMS] * Kms_n_per_m - 1) > MAX_DISAGREEMENT)
        ta_warn(s->reader->log, "%s:%d: Cms is %.4g m/N, but Kms makes it %.4g m/N, which is used; check their units",
                s->reader->spec->path, s->owner->line, s->given[CMS], 1 / Kms_n_per_m);
    if (!isnan(Kms_n_per_m)) s->given[CMS] = 1 / Kms_n_per_m;
}

static ta_status read_values(sheet *s) {
    ta_rest_values rest;
    TA_TRY(ta_read_motor_curves(s->reader, s->owner, &s->curves, &rest));
    for (int k = 0; k < KEYS; k++) {
        const ta_node *node = s->owner->first;
        while (node && !ta_same_word(node->key, NAMES[k])) node = node->next;
        s->nodes[k] = node;
        s->given[k] = k == BL ? rest.Bl_t_m : k == LE ? rest.Le_h : NAN;
        if (!isnan(s->given[k])) continue;
        if (k == AIR_LOAD) continue;
        TA_TRY(ta_read_number(s->reader, node, FIELDS[k].range, &s->given[k]));
        double bare = 0;
        if (node && ta_decode_number(node->text, &bare) && bare > FIELDS[k].usual)
            ta_warn(s->reader->log, "%s:%d: %s is %g%s, which is very large; if it is in %s, write `%s: %g %s`",
                    s->reader->spec->path, node->line, NAMES[k], bare, FIELDS[k].range.unit, FIELDS[k].sheet_unit,
                    NAMES[k], bare, FIELDS[k].sheet_unit);
    }
    take_stiffness(s, rest.Kms_n_per_m);
    for (int k = MMS; k < KEYS && !s->nodes[SD]; k++)
        if (s->nodes[k] && (k < RE || k > BL))
            return TA_REFUSE(s->reader, s->nodes[k],
                             "%s is a data sheet's value, which includes an air load that depends on the area; give Sd "
                             "too, as `Sd: 132 cm^2`",
                             NAMES[k]);
    return read_air_load(s);
}

static double either(double first, double second) { return isnan(first) ? second : first; }

static double air_load_kg(double area_m2) {
    return 16.0 / 3 * ta_air_default().density_kg_per_m3 * pow(area_m2 / M_PI, 1.5);
}

static double volume_per_compliance(double area_m2) {
    const ta_air air = ta_air_default();
    return air.density_kg_per_m3 * pow(air.speed_m_per_s * area_m2, 2);
}

/* Mechanical constants come first, then Fs, then Vas. What cannot be found is NaN. */
static void derive(const double *given, double *found) {
    const double air_kg = given[AIR_LOAD] * air_load_kg(given[SD]), omega2 = pow(2 * M_PI * given[FS], 2);
    const double weighed_kg = either(given[MMD] + air_kg, given[MMS]);
    memcpy(found, given, KEYS * sizeof *found);
    found[CMS] = either(given[CMS], either(1 / (omega2 * weighed_kg), given[VAS] / volume_per_compliance(given[SD])));
    found[MMS] = either(weighed_kg, 1 / (omega2 * found[CMS]));
    found[MMD] = either(given[MMD], found[MMS] - air_kg);

    const double omega_mms = sqrt(found[MMS] / found[CMS]);
    const double Qes = either(omega_mms * given[RE] / pow(given[BL], 2), given[QES]);
    const double Qms =
        either(omega_mms / given[RMS], either(given[QMS], 1 / (1 / given[QTS] - 1 / either(given[QES], Qes))));
    found[QMS] = Qms;
    found[QES] = either(Qes, 1 / (1 / given[QTS] - 1 / Qms));
    found[RMS] = either(given[RMS], omega_mms / Qms);
    found[BL] = either(given[BL], sqrt(omega_mms * given[RE] / found[QES]));

    found[FS] = 1 / (2 * M_PI * sqrt(found[MMS] * found[CMS]));
    found[VAS] = found[CMS] * volume_per_compliance(given[SD]);
    found[QTS] = 1 / (1 / found[QMS] + 1 / found[QES]);
}

static ta_status check_found(const sheet *s, bool has_coil, const double *found) {
    static const struct {
        int key;
        const char *other_ways;
    } needs[] = {{RE, ""},
                 {BL, ", or give Qes with Fs, Vas and Sd"},
                 {MMD, ", or give Sd with Mms, or with Fs and Vas"},
                 {CMS, ", or give Sd with Vas or Fs"},
                 {RMS, ", or give Qms"}};
    if (found[MMD] <= 0)
        return TA_REFUSE(s->reader, s->owner,
                         "the %s \"%s\" has a moving mass of %.3g g, but the air load on its Sd of %.4g cm^2 is %.3g g "
                         "alone; check the units, or give Mmd",
                         s->kind, s->owner->key, 1e3 * found[MMS], 1e4 * found[SD],
                         1e3 * found[AIR_LOAD] * air_load_kg(found[SD]));
    if (s->nodes[QTS] &&
        (found[QMS] < 0 || found[QES] < 0 || (isinf(found[QMS]) && !s->nodes[RMS]) || isinf(found[QES])))
        return TA_REFUSE(s->reader, s->nodes[QTS], "%s must be less than both Qes and Qms; check them", NAMES[QTS]);
    for (int i = has_coil ? 0 : 2; i < TA_COUNT(needs); i++) {
        const int k = needs[i].key;
        const bool awaits_body = k == BL && (s->nodes[QES] || s->nodes[QTS]) && isnan(found[FS] * found[RMS]);
        if (isnan(found[k]) && !awaits_body)
            return TA_REFUSE(s->reader, s->owner, "the %s \"%s\" has no %s; give it in%s%s", s->kind, s->owner->key,
                             NAMES[k], FIELDS[k].range.unit, needs[i].other_ways);
    }
    return TA_OK;
}

ta_status ta_read_motor(const ta_reader *reader, const ta_node *node, bool has_coil, ta_motor *motor) {
    sheet s = {.reader = reader, .owner = node, .kind = has_coil ? "driver" : "diaphragm"};
    double found[KEYS];
    TA_TRY(read_values(&s));
    derive(s.given, found);
    TA_TRY(check_found(&s, has_coil, found));
    for (int k = 0; k < KEYS; k++)
        if (s.nodes[k] && fabs(found[k] - s.given[k]) > MAX_DISAGREEMENT * s.given[k])
            ta_warn(reader->log,
                    "%s:%d: %s is %.4g%s, but the other values of \"%s\" contradict it: they make it %.4g%s, which is "
                    "used; check the data sheet and its units",
                    reader->spec->path, s.nodes[k]->line, NAMES[k], s.given[k], FIELDS[k].range.unit, node->key,
                    found[k], FIELDS[k].range.unit);
    *motor = (ta_motor){.Re_ohm = either(found[RE], 0),
                        .Le_h = either(found[LE], 0),
                        .Bl_t_m = either(found[BL], 0),
                        .Mmd_kg = found[MMD],
                        .Cms_m_per_n = found[CMS],
                        .Rms_n_s_per_m = found[RMS],
                        .back_volume_m3 = either(found[BACK_VOLUME], 0),
                        .Sd_m2 = either(found[SD], 0),
                        .curves = s.curves};
    return TA_OK;
}
